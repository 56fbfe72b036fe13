//! Runs of instructions that are common enough for the machine to pick them out at once. A
//! sequence has no meaning of its own: the machine performs its instructions one after another.

use super::Op;

/// Hands the list of sequences to another macro. Of two that start alike, the longer comes first.
macro_rules! with_sequences {
    ($user:ident) => {
        $user! {
            TestConstant: Load PushInt Binary Branch;
            TestVariables: Load Load Binary Branch;
            AssignCombined: Locate Load PushInt Binary Assign Drop;
            AssignConstant: Locate PushInt Assign Drop;
            CombineWithConstant: Load PushInt Binary;
            CombineVariables: Load Load Binary;
            ElementOfVariables: Load Load Element;
            TestAgainstConstant: PushInt Binary Branch;
            TestAgainstVariable: Load Binary Branch;
            AssignResult: Binary Assign Drop;
            AssignVariable: Load Assign Drop;
            Test: Binary Branch;
            TestOneSide: Binary Shortcut;
            ReturnResult: Binary Return;
            ReturnVariable: Load Return;
            CallWithVariable: Load Call;
            ThenConstant: PushInt Binary;
            ThenVariable: Load Binary;
            ElementAtVariable: Load Element;
            PrimitiveOfVariable: Load Primitive;
            LocateAndLoad: Locate Load;
            Statement: Assign Drop;
            LeaveStatement: Leave Drop;
            PushInt: PushInt;
            Push: Push;
            Jump: Jump;
            Drop: Drop;
            Argument: Argument;
            Pass: Pass;
            Load: Load;
            Locate: Locate;
            Element: Element;
            Assign: Assign;
            Declare: Declare;
            Primitive: Primitive;
            Binary: Binary;
            Branch: Branch;
            Shortcut: Shortcut;
            Close: Close;
            Enter: Enter;
            Leave: Leave;
            Call: Call;
            Return: Return;
        }
    };
}
pub(crate) use with_sequences;

macro_rules! define_sequences {
    ($($name:ident: $($op:ident)+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Sequence {
            $($name,)*
            /// One of the rarer instructions.
            Other,
        }

        impl Sequence {
            pub fn starting(ops: &[Op]) -> Self {
                $(if matches!(ops, [$(Op::$op { .. },)+ ..]) {
                    return Self::$name;
                })*
                Self::Other
            }
        }
    };
}
with_sequences!(define_sequences);
