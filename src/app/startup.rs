//! Opening the native window, or saying plainly why it cannot be opened.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::app::App;
use crate::launch::Launch;

const APP_ID: &str = "lucido";
const WITHOUT_A_WINDOW: &str = "`lucido run` and the other commands work without one";

static STARTED: AtomicBool = AtomicBool::new(false);

fn lacks_display() -> bool {
    let is_set = |variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

pub fn open_window(launch: Launch) -> Result<(), String> {
    if lacks_display() {
        return Err(format!("there is no display to open the window on; {WITHOUT_A_WINDOW}"));
    }
    let viewport = egui::ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_icon(
            eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png"))
                .unwrap_or_default(),
        )
        .with_inner_size([1440.0, 860.0])
        .with_min_inner_size([720.0, 480.0])
        .with_drag_and_drop(true);
    // eframe restores the window as it was closed, which may have been while presenting.
    let windowed: eframe::WindowBuilderHook = Box::new(|builder| builder.with_fullscreen(false));
    let options = eframe::NativeOptions {
        viewport,
        window_builder: Some(windowed),
        // Quit in the usual menu ends the process at once. Without that menu, Cmd+Q reaches the
        // window, which can ask about unsaved edits.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..Default::default()
    };
    let create: eframe::AppCreator = Box::new(|context| {
        STARTED.store(true, Ordering::Relaxed);
        Ok(Box::new(App::new(
            context,
            Launch { data_folder: eframe::storage_dir(APP_ID), ..launch },
        )))
    });
    // The window libraries panic where a system library is missing.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if STARTED.load(Ordering::Relaxed) {
            usual_hook(info);
        }
    }));
    let cause = match panic::catch_unwind(AssertUnwindSafe(|| {
        eframe::run_native("Lucido", options, create)
    })) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => without_source_location(&error.to_string()),
        Err(fault) if STARTED.load(Ordering::Relaxed) => panic::resume_unwind(fault),
        Err(fault) => crate::timeline::panic_message(&*fault),
    };
    Err(format!("cannot open a window on this display ({cause}); {WITHOUT_A_WINDOW}"))
}

/// winit puts the file and line of its own source before the cause.
fn without_source_location(error: &str) -> String {
    let after_file = error.rsplit_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
    after_file.map_or(error, |(_, cause)| cause).to_owned()
}
