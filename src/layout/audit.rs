//! The rule of the picture: whatever the sentence names can be pointed at.

use crate::scene::{Placed, Prose};

/// `anchors` are those of everything but the sentence, and `least_text` is in their units.
pub fn check(sentence: &Prose, anchors: &[Placed], least_text: f64) -> Result<(), String> {
    for phrase in &sentence.phrases {
        let Some(mention) = &phrase.mention else { continue };
        let own: Vec<_> =
            anchors.iter().filter(|placed| placed.anchor.reference == mention.reference).collect();
        let is_in_view =
            |placed: &&Placed| placed.clip.inflate(1.5, 1.5).contains_rect(placed.anchor.area);
        let is_legible =
            |placed: &&Placed| placed.anchor.text_size.is_none_or(|size| size >= least_text - 0.01);
        // A link is pointed at only if both its ends are; anything else may be seen in any one place.
        let is_link = own.iter().all(|placed| placed.anchor.text_size.is_none());
        let fault = match () {
            () if own.is_empty() => "is missing or folded away",
            () if !own.iter().any(is_in_view) || (is_link && !own.iter().all(is_in_view)) => {
                "is off screen"
            }
            () if !own.iter().any(|placed| is_in_view(placed) && is_legible(placed)) => {
                "is too small to read"
            }
            () => continue,
        };
        return Err(format!("{:?} {fault} in {:?}: {own:?}", phrase.text, sentence.plain()));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use kurbo::Rect;

    use super::*;
    use crate::scene::{Anchor, Key, Reference};

    #[test]
    fn a_thing_that_is_missing_hidden_or_small_fails() {
        let (record, clip) = (Reference::Node(Key(1)), Rect::new(0.0, 0.0, 100.0, 100.0));
        let sentence = Prose::from("record #1").about(record.clone());
        let at = |y: f64, size| {
            let anchor = Anchor::new(record.clone(), Rect::new(0.0, y, 50.0, y + 20.0), size);
            check(&sentence, &[Placed { anchor, clip }], 18.0)
        };
        assert_eq!(at(10.0, 18.0), Ok(()));
        assert!(at(90.0, 18.0).unwrap_err().contains("off screen"));
        assert!(at(10.0, 17.0).unwrap_err().contains("too small"));
        assert!(check(&sentence, &[], 18.0).unwrap_err().contains("missing"));
    }
}
