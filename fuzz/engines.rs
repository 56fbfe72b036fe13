//! Lucido without its window, built from its own sources, so that fuzzing needs no public API.

// Much of each module is there for the window and the commands.
#![allow(dead_code, unused_imports)]

#[path = "../src/frames/mod.rs"]
mod frames;
#[path = "../src/fuzzing.rs"]
mod fuzzing;
#[path = "../src/intml/mod.rs"]
mod intml;
#[path = "../src/language/mod.rs"]
mod language;
#[path = "../src/lesson/mod.rs"]
mod lesson;
#[path = "../src/scene/mod.rs"]
mod scene;
#[path = "../src/sky/mod.rs"]
mod sky;
#[path = "../src/source/mod.rs"]
mod source;
#[path = "../src/timeline/mod.rs"]
mod timeline;
#[path = "../src/views/mod.rs"]
mod views;

pub use fuzzing::{check_and_run, parse, read_lesson};
pub use language::Language;
