//! The typing derivation of one term, as a proof tree.

use std::collections::{BTreeSet, VecDeque};

use crate::intml::circuit::Executable;
use crate::intml::typing::Typing;
use crate::intml::{At, Style};
use crate::scene::{PanelId, Switch, Table};
use crate::source::shortened;
use crate::views::circuit::keys;
use crate::views::proof_tree::{Judgement, ProofTree};

const MOST_JUDGEMENTS: usize = 200;
const LONGEST_CODE: usize = 200;
const LONGEST_TYPES: usize = 70;
const CAPTION: &str =
    "Of the selected box, or else of the token's. Click a judgement to fold or unfold its proof.";

/// `toggled` are the judgements that are the other way from usual: only the first starts unfolded.
pub fn table(executable: &Executable, root: At, toggled: &BTreeSet<u64>, style: Style) -> Table {
    let (mut typing, mut pending) =
        (Typing::new(executable, style), VecDeque::from([(root, None::<usize>)]));
    let mut tree = ProofTree { judgements: Vec::new(), path: vec![0], cut_levels: 0 };
    while let Some((at, conclusion)) = pending.pop_front() {
        let (inference, key, place) =
            (typing.inference(at), keys::of_judgement(at), tree.judgements.len());
        let is_open = conclusion.is_none() != toggled.contains(&key.0)
            && place + pending.len() < MOST_JUDGEMENTS;
        tree.judgements.push(Judgement {
            key,
            context: inference.context.join(", "),
            turnstile: Some('⊢'),
            code: executable.program.excerpt(at.term, LONGEST_CODE),
            claim: format!(": {}", shortened(&inference.ty, LONGEST_TYPES)),
            is_proved: true,
            rule: inference.rule.into(),
            premises: Vec::new(),
            is_folded: !is_open && !inference.premises.is_empty(),
        });
        if let Some(conclusion) = conclusion {
            tree.judgements[conclusion].premises.push(place);
        }
        pending.extend(
            inference.premises.into_iter().filter(|_| is_open).map(|own| (own, Some(place))),
        );
    }
    let indexes =
        Switch { key: keys::INDEXES_SWITCH, label: "Indexes", is_on: style == Style::Indexed };
    Table {
        caption: CAPTION.to_owned(),
        switches: vec![indexes],
        ..super::drawn(PanelId::Typing, tree)
    }
}
