//! The widest token that the types allow: its wire, and what each variable costs there.

use crate::intml::Style;
use crate::intml::circuit::{Executable, Layer, WireId};
use crate::intml::formula::Formula;
use crate::intml::machine::{Heap, Value};
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Shape, Ty, Types};
use crate::scene::{PanelId, Prose, Row, Table, TokenKind};
use crate::source::nesting::descend;
use crate::source::{counted, grouped, shortened};
use crate::views::circuit::fields::Contents;
use crate::views::circuit::levels::{Levels, OUTSIDE};
use crate::views::circuit::names;
use crate::views::circuit::stage::{Outline, Visitor};
use crate::views::circuit::values::Values;

/// The nodes of a type whose values are not made.
const LARGEST_TYPE: u32 = 100_000;

/// One with the most bits.
fn widest_value(types: &Types, heap: &mut Heap, ty: Ty) -> Value {
    descend(|| match types[ty].shape {
        Shape::Product(left, right) => {
            let [left, right] = [left, right].map(|half| widest_value(types, heap, half));
            heap.pair(types, ty, left, right)
        }
        Shape::Sum(left, right) => {
            let width = |half: Ty| (!types[half].is_empty).then_some(types[half].bits.1);
            let side = if width(left) >= width(right) { Side::Left } else { Side::Right };
            let content = widest_value(types, heap, [left, right][side as usize]);
            heap.inject(types, ty, side, content)
        }
        _ => Value::UNIT,
    })
}

fn rows(executable: &Executable, (wire, flow): (WireId, Flow), style: Style) -> Option<Vec<Row>> {
    let (types, own, mut heap) =
        (&executable.types, &executable.circuit.graph[wire], Heap::default());
    let mut widest = |ty: Ty| {
        (types[ty].size <= LARGEST_TYPE && !types[ty].is_empty)
            .then(|| widest_value(types, &mut heap, ty))
    };
    let layers: Vec<_> =
        executable.circuit.stack(own.stack).map(|layer| widest(layer.ty)).collect::<Option<_>>()?;
    let message = widest(own.messages[flow as usize])?;
    let held = |layer: &Layer| Some(layers[layers.len() - 1 - layer.height as usize]);
    let contents = Contents::new(Values { executable, heap: &heap }, wire, flow, message, held);
    let row = |name: &str, ty: String, bits| Row {
        cells: vec![name.to_owned(), ty, grouped(bits)],
        ..Row::default()
    };
    let fields = contents.fields.iter().map(|field| Row {
        span: field.place,
        ..row(&field.name, shortened(&types.print(field.ty, style), 24), field.bits)
    });
    let others = [("tags", contents.tag_bits), ("message", contents.told_bits)];
    let others = others
        .into_iter()
        .filter(|own| own.1 > 0)
        .map(|(name, bits)| row(name, String::new(), bits));
    Some(fields.chain(others).collect())
}

pub fn table(
    executable: &Executable,
    levels: &Levels,
    formula: Option<&Formula>,
    style: Style,
) -> Table {
    let tokens = &executable.widest.tokens;
    let Some((bits, &(wire, flow))) = executable.bound().zip(tokens.last()) else {
        return Table::of_code(PanelId::Bound, "No wire sets a bound.", 0, Vec::new());
    };
    let place = levels.place(wire);
    let visitor = Some(Visitor::new(levels, place, flow, TokenKind::Question, String::new()));
    let outline = Outline {
        visitor,
        ..Outline::new(executable, levels, place.level, None, &Prose::default(), style)
    };
    let caption = format!(
        "A token on this wire of `{}` can have {}{}{}.",
        names::of_part(executable, &levels.all[place.level], OUTSIDE),
        counted(bits, "bit"),
        formula.map(|own| format!(" {}", own.related())).unwrap_or_default(),
        if tokens.len() > 1 { ", with those that wait for it" } else { "" }
    );
    let rows: Option<Vec<_>> = tokens.iter().map(|&token| rows(executable, token, style)).collect();
    let table = Table::of_code(PanelId::Bound, caption, 1, rows.unwrap_or_default().concat());
    Table {
        drawing: super::drawn(PanelId::Bound, outline).drawing,
        ..table.headed(&["field", "type", "bits"])
    }
}
