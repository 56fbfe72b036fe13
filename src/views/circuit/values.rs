//! Values in words. A number stands only for what the program means as one.

use crate::intml::circuit::Wire;
use crate::intml::machine::{Machine, Value};
use crate::intml::reading::Reading;
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Shape, Ty};
use crate::source::shortened;

/// The characters of a value in a sentence or on the token.
pub const BRIEF: usize = 36;

/// At most `most` characters.
pub fn written(machine: &Machine, ty: Ty, value: Value, reading: Reading, most: usize) -> String {
    let (executable, heap) = (machine.executable(), &machine.heap);
    let (types, is_left) = (&executable.types, value.as_rank() == Some(0));
    let part = |side: Side, value, most| {
        let reading = executable.program.readings.part(reading, side);
        written(machine, types.halves(ty)[side as usize], value, reading, most)
    };
    let text = match (reading, types[ty].shape) {
        _ if most == 0 => return "…".to_owned(),
        (Reading::Truth, _) if ty == Ty::TWO => is_left.to_string(),
        (Reading::Number, _) if ty == Ty::TWO => u8::from(!is_left).to_string(),
        (Reading::Parts(_), Shape::Sum(..)) => {
            let (side, content) = heap.case(types, ty, value);
            format!("{}({})", side.tag(), part(side, content, most.saturating_sub(4)))
        }
        (Reading::Parts(_), Shape::Product(..)) => {
            let [left, right] = heap.split(types, ty, value);
            let left = part(Side::Left, left, most - 1);
            let right = part(Side::Right, right, most.saturating_sub(left.chars().count() + 3));
            format!("<{left}, {right}>")
        }
        _ => return heap.write(types, ty, value, true, most),
    };
    shortened(&text, most)
}

/// In code quotes. Where nothing tells how a `2` is meant, both readings are given.
pub fn quoted(machine: &Machine, ty: Ty, value: Value, reading: Reading) -> String {
    let (text, is_left) = (written(machine, ty, value, reading, BRIEF), value.as_rank() == Some(0));
    if ty == Ty::TWO && !matches!(reading, Reading::Truth | Reading::Number) {
        return format!("`{text}` ({is_left}, or the bit {})", u8::from(!is_left));
    }
    format!("`{text}`")
}

/// A whole message. The tags and pairs that route it are no number, whatever type they make up.
pub fn message(
    machine: &Machine,
    wire: &Wire,
    flow: Flow,
    mut value: Value,
    most: usize,
) -> String {
    let (types, heap) = (&machine.executable().types, &machine.heap);
    let (mut about, mut ty, mut is_indexed) =
        (wire.ty, wire.messages[flow as usize], wire.index.is_some());
    let (mut text, mut closers) = (String::new(), Vec::new());
    while text.len() <= most {
        if is_indexed {
            let ([index, content], [index_ty, content_ty]) =
                (heap.split(types, ty, value), types.halves(ty));
            text += &format!("<{}, ", heap.write(types, index_ty, index, true, most));
            closers.push('>');
            (ty, value) = (content_ty, content);
        }
        let shape = types[about].shape;
        let (Shape::Tensor(left, right) | Shape::Lolli { from: left, to: right, .. }) = shape
        else {
            text += &heap.write(types, ty, value, true, most);
            break;
        };
        let (side, content) = heap.case(types, ty, value);
        text.extend([side.tag(), "("]);
        closers.push(')');
        is_indexed = side == Side::Left && matches!(shape, Shape::Lolli { .. });
        (about, ty, value) =
            ([left, right][side as usize], types.halves(ty)[side as usize], content);
    }
    text.extend(closers.into_iter().rev());
    shortened(&text, most)
}
