//! Bits, floats and the codes of characters.

use super::{invalid, typed};
use crate::frames::machine::operators::fitted;
use crate::frames::machine::{Fault, Machine, Value};
use crate::frames::term::builtin::Arithmetic;

impl Machine {
    pub(super) fn new_float(&mut self, number: f64) -> Value {
        // Those of constants count down from the other end.
        self.registers.floats_made = (self.registers.floats_made + 1) % (1 << 31);
        Value::Float { identity: self.registers.floats_made, bits: number.to_bits() }
    }

    #[inline(never)]
    pub(super) fn arithmetic(&mut self, operation: Arithmetic, count: usize) -> Result<(), Fault> {
        use Arithmetic as A;
        let (first, last, wraps_at) =
            (self.stack().operands(count)[0], self.stack().last(), self.rules.wraps_at);
        let integer = |number: i64| fitted((number, false), wraps_at).map(Value::Int);
        let bits = |function: fn(i64, i64) -> i64| {
            integer(function(typed(first.integer())?, typed(last.integer())?))
        };
        let (x, y) = (first.float().unwrap_or(0.0), last.float().unwrap_or(0.0));
        let float = |number: f64| Ok(Value::Float { identity: 0, bits: number.to_bits() });
        let result = match operation {
            A::And => bits(|a, b| a & b),
            A::Or => bits(|a, b| a | b),
            A::Xor => bits(|a, b| a ^ b),
            A::ShiftLeft => bits(|a, b| a.wrapping_shl(b as u32)),
            A::ShiftRight => bits(|a, b| (a & i64::MAX).wrapping_shr(b as u32)),
            A::ShiftSigned => bits(|a, b| a.wrapping_shr(b as u32)),
            A::Add => float(x + y),
            A::Subtract => float(x - y),
            A::Multiply => float(x * y),
            A::Divide => float(x / y),
            A::Power => float(x.powf(y)),
            A::Negate => float(-x),
            A::SquareRoot => float(x.sqrt()),
            A::Exponential => float(x.exp()),
            A::Logarithm => float(x.ln()),
            A::Logarithm10 => float(x.log10()),
            A::Sine => float(x.sin()),
            A::Cosine => float(x.cos()),
            A::Tangent => float(x.tan()),
            A::ArcSine => float(x.asin()),
            A::ArcCosine => float(x.acos()),
            A::ArcTangent => float(x.atan()),
            A::ArcTangent2 => float(x.atan2(y)),
            A::HyperbolicSine => float(x.sinh()),
            A::HyperbolicCosine => float(x.cosh()),
            A::HyperbolicTangent => float(x.tanh()),
            A::Hypotenuse => float(x.hypot(y)),
            A::Ceiling => float(x.ceil()),
            A::Floor => float(x.floor()),
            A::Round => float(x.round()),
            A::Truncate => float(x.trunc()),
            A::Absolute => float(x.abs()),
            A::Remainder => float(x % y),
            A::ToFloat => float(typed(first.integer())? as f64),
            // Beyond 64 bits, the processors that OCaml runs on give a number that wraps to 0.
            A::ToInteger => integer(if x.abs() < i64::MAX as f64 { x as i64 } else { 0 }),
            A::Code => integer(typed(first.character())?.into()),
            A::Character => typed(first.integer())?
                .try_into()
                .map(Value::Character)
                .map_err(|_| invalid("Char.chr")),
        }?;
        let result = result.float().map_or(result, |number| self.new_float(number));
        self.store.stack.discard(count);
        self.store.stack.push(result);
        Ok(())
    }
}
