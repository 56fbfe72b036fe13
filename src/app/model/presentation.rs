//! What a lecturer has turned on while presenting.

#[derive(Default)]
pub struct Presentation {
    /// Whether each step waits for the room's guess, and whether one is waiting now.
    pub guesses: bool,
    pub is_asking: bool,
    pub has_spotlight: bool,
    /// Otherwise a clicker goes from bookmark to bookmark, where there are any.
    pub clicks_by_steps: bool,
}
