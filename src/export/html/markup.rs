//! Sentences and lines of source as HTML, so that the browser can wrap them.

use crate::export::svg::{colour, escaped};
use crate::layout::Listing;
use crate::scene::{Ink, Prose, Theme, Tone};
use crate::source::Span;

fn marked(inner: String, tone: Option<Tone>, theme: Theme) -> String {
    let Some((line, ground)) = tone.map(Tone::inks) else { return inner };
    let [line, ground] = [line, ground].map(|ink| colour(theme, ink));
    format!(r#"<mark style="outline-color:{line};background:{ground}">{inner}</mark>"#)
}

fn inked(tag: &str, text: &str, ink: Ink, theme: Theme) -> String {
    let text = text.split('\n').map(escaped).collect::<Vec<_>>().join("<br>");
    match ink {
        Ink::Text if tag == "span" => text,
        Ink::Text => format!("<{tag}>{text}</{tag}>"),
        _ => format!(r#"<{tag} style="color:{}">{text}</{tag}>"#, colour(theme, ink)),
    }
}

pub fn prose(prose: &Prose, ink: Ink, theme: Theme) -> String {
    let mentions = prose.phrases.chunk_by(|a, b| a.mention == b.mention).map(|phrases| {
        let inner = phrases.iter().map(|phrase| {
            let tag = if phrase.is_code { "code" } else { "span" };
            inked(tag, &phrase.text, phrase.ink_within(ink), theme)
        });
        marked(inner.collect(), phrases[0].mention.as_ref().map(|own| own.tone), theme)
    });
    mentions.collect()
}

pub fn line(listing: &Listing, line: u32, marks: &[(Span, Tone)], theme: Theme) -> String {
    let pieces = listing.pieces(line, marks);
    let alike = pieces.chunk_by(|a, b| a.tone == b.tone).map(|pieces| {
        let inner =
            pieces.iter().map(|own| inked("span", &own.text.replace('\t', "  "), own.ink, theme));
        marked(inner.collect(), pieces[0].tone, theme)
    });
    alike.collect()
}
