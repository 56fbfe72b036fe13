//! Times the timeline and the frames of the real app, with no display.

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use eframe::App as _;

use crate::app::App;
use crate::app::action::Control;
use crate::app::model::workspace::Workspace;
use crate::language::{Language, Options, Settings};
use crate::launch::{Content, Launch, Opened, Start};
use crate::source::{Source, grouped};
use crate::timeline::{Direction, Fold, Limits, Monitor};

const LIMITS: Limits = Limits { steps: 100_000_000, bytes: 1 << 30 };
const UNLIMITED: Limits = Limits { steps: u64::MAX, ..LIMITS };
const SCREEN: egui::Vec2 = egui::vec2(1920.0, 1080.0);
const FRAME_PERIOD: Duration = Duration::from_micros(16_667);
const FRAMES: usize = 400;
const SEEKS: u64 = 100;
const ROUNDS: usize = 6;
/// The place in `SPEEDS` of 100 steps a second, which gives each frame a new picture.
const BRISK: usize = 5;

/// Each write is far from the last, so that checkpoints share little.
const LARGE_ARRAY: &str = "int a[100000]; for (int i = 0; true; i++) a[i * 7919 % 100000] += i;";
const DEEP_RECURSIONS: &str = "let rec down k = if k = 0 then 0 else 1 + down (k - 1) in
    let rec again n = if n = 0 then 0 else down 100000 + again (n - 1) in again 200";

const LISTS_AND_TREES: &str = "function tree(int k) { return k == 0 ? [] : [tree(k - 1), k, tree(k - 1)]; }
    while (true) { var list = []; for (int i = 0; i < 20000; i++) list = AddE(i, list); var kept = tree(12); }";

struct Case {
    language: Language,
    text: String,
    start: Start,
}

impl Case {
    fn new(language: Language, text: String) -> Self {
        Self { language, text, start: Start::default() }
    }

    fn sample(file: &str, constant: &str, value: u64) -> Self {
        let sample = crate::samples::named(file);
        let mut case = Self::new(sample.language, sample.text.to_owned());
        case.start.options.set(constant, value.to_string());
        case.start.options.finds_all = sample.language == Language::Sky;
        case
    }

    fn entry(mut self, name: &str) -> Self {
        self.start.entry = Some(name.to_owned());
        self
    }
}

struct Window {
    ctx: egui::Context,
    app: App,
    opened: Instant,
}

impl Window {
    fn open(Case { language, text, start }: Case) -> Self {
        let program = Some(Opened { path: None, content: Content::of_text(&text), language });
        let (ctx, launch) = (
            egui::Context::default(),
            Launch { program, start, limits: LIMITS, ..Launch::default() },
        );
        let app = App::new(&eframe::CreationContext::_new_kittest(ctx.clone()), launch);
        let mut window = Self { ctx, app, opened: Instant::now() };
        while window.workspace().run.as_ref().expect("it runs").player.progress.pause.is_none() {
            window.frame();
            std::thread::sleep(FRAME_PERIOD);
        }
        window.time(Control::To(0));
        window
    }

    fn workspace(&mut self) -> &mut Workspace {
        self.app.model.workspace.as_mut().expect("a program is open")
    }

    /// Everything up to the triangles that the graphics card gets.
    fn frame(&mut self) -> Duration {
        let (started, screen_rect) =
            (Instant::now(), Some(egui::Rect::from_min_size(egui::Pos2::ZERO, SCREEN)));
        let input = egui::RawInput {
            screen_rect,
            time: Some(self.opened.elapsed().as_secs_f64()),
            ..Default::default()
        };
        let mut output =
            self.ctx.run_ui(input, |ui| self.app.ui(ui, &mut eframe::Frame::_new_kittest()));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed()
    }

    /// From a control to the end of the frame that shows its picture.
    fn time(&mut self, control: Control) -> Duration {
        let (started, ctx) = (Instant::now(), self.ctx.clone());
        self.workspace().control(control);
        while self.workspace().run.as_ref().is_some_and(|run| run.player.busy()) {
            std::thread::sleep(Duration::from_micros(100));
            self.workspace().poll(&ctx);
        }
        self.frame();
        started.elapsed()
    }
}

fn percentile(times: &[Duration], share: usize) -> f64 {
    let mut sorted = times.to_vec();
    sorted.sort();
    sorted[(sorted.len() - 1) * share / 100].as_secs_f64() * 1e3
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    kibibytes.map_or("not known on this system".to_owned(), |peak| {
        format!("{} MB", peak * 1024 / 1_000_000)
    })
}

fn recording(name: &str, case: &Case) {
    let loaded = case.language.load(Source::new(name, &case.text), &case.start.options);
    let runner = || loaded.runner_of(case.start.entry.as_deref()).expect("it runs");
    let alone = || {
        let (runner, started) = (runner(), Instant::now());
        _ = std::thread::spawn(move || runner.run(UNLIMITED, &Monitor::default())).join();
        started.elapsed()
    };
    let played = || {
        let (runner, (sender, news), started) = (runner(), channel(), Instant::now());
        let mut player = runner.into_player(UNLIMITED, Arc::new(move || _ = sender.send(())));
        while player.progress.pause.is_none() && news.recv().is_ok() {
            player.poll();
        }
        started.elapsed()
    };
    // New threads take the cores in turn, and one core can be slower. This order gives each run both.
    let rounds: Vec<_> = (0..ROUNDS).map(|_| [[alone(), alone()], [played(), played()]]).collect();
    let [plain, recorded] = [0, 1].map(|kind| {
        percentile(&rounds.iter().flat_map(|round| round[kind]).collect::<Vec<_>>(), 0)
    });
    println!(
        "recording  {name:<24} {plain:>6.1} ms alone, {recorded:>6.1} ms recorded: {:.2}×",
        recorded / plain
    );
}

fn seeking(name: &str, case: Case) {
    let mut window = Window::open(case);
    let (steps, mut seeks, mut backs) = (window.workspace().length(), Vec::new(), Vec::new());
    for seek in 1..=SEEKS {
        seeks.push(window.time(Control::To(seek.wrapping_mul(0x9e37_79b9_7f4a_7c15) % steps)));
        backs.push(window.time(Control::Step(Direction::Backward)));
    }
    let spread = |times: &[Duration]| {
        format!("{:.1} ms, at worst {:.1}", percentile(times, 50), percentile(times, 100))
    };
    println!(
        "seeking    {name:<24} {} steps: seek {}; back {}; process {}",
        grouped(steps),
        spread(&seeks),
        spread(&backs),
        peak_memory()
    );
}

fn playing(name: &str, case: Case, preparation: &[Control]) {
    let mut window = Window::open(case);
    preparation
        .iter()
        .chain(&[Control::Speed(BRISK), Control::TogglePlay])
        .for_each(|&control| _ = window.time(control));
    let paced = |_| {
        let (started, waited) = (cpu_time::ThreadTime::now(), window.frame());
        let worked = started.elapsed();
        std::thread::sleep(FRAME_PERIOD.saturating_sub(waited));
        (worked, waited)
    };
    let (times, waits): (Vec<_>, Vec<_>) = (0..FRAMES).map(paced).unzip();
    let nodes = window.workspace().frame().map_or(0, |frame| frame.picture.scene.nodes().count());
    println!(
        "a frame    {name:<24} {:.1} ms of CPU, 99th percentile {:.1}, by the clock {:.1}; {nodes} boxes",
        percentile(&times, 50),
        percentile(&times, 99),
        percentile(&waits, 99)
    );
}

fn editing(language: Language, first: &str, line: fn(usize, usize) -> String, last: &str) {
    let lines = (1..499).map(|number| line(number, number - 1));
    let text = [first.to_owned()]
        .into_iter()
        .chain(lines)
        .chain([last.to_owned()])
        .collect::<Vec<_>>()
        .join("\n");
    let mut window = Window::open(Case::new(language, text));
    window.time(Control::To(100));
    let edit = |_| {
        window.workspace().document.text.insert(0, ' ');
        window.time(Control::Edited)
    };
    let times: Vec<_> = (0..20).map(edit).collect();
    assert!(window.workspace().step() == 100 && !window.workspace().is_stale());
    println!(
        "an edit    {:<24} {:.0} ms, at worst {:.0}",
        language.profile().name,
        percentile(&times, 50),
        percentile(&times, 100)
    );
}

fn large_circuit() -> Case {
    let Case { language, mut text, .. } = Case::sample("add.intml", "n", 8);
    text.extend((1..=17).map(|sum| {
        format!(
            "s{sum} =U addL {} six;\n",
            if sum == 1 { "seven".to_owned() } else { format!("s{}", sum - 1) }
        )
    }));
    let mut case = Case::new(language, text + "wide =U s17 [succ min];").entry("wide");
    case.start.folds = ["open all", "plumbing"].map(|name| Fold(name.to_owned())).into();
    case
}

/// Prints a line for each figure.
pub fn measure() {
    let (fibonacci, queens) = (
        |n| Case::sample("tree-recursion.fun", "stairs", n),
        |k| Case::sample("queens.sky", "k", k),
    );
    let product = |bits| Case::sample("multiply.intml", "n", bits).entry("product");
    let mut top_bit = Case::sample("multiply.intml", "n", 64);
    top_bit.start.options.prompt = Some("multL seven five [max]".to_owned());
    recording(
        "fib 32, Fun",
        &Case::new(Language::Fun, include_str!("../../benches/programs/fibonacci.fun").to_owned()),
    );
    recording(
        "fib 32, Block",
        &Case::new(Language::Block, include_str!("../../benches/fib.blk").to_owned()),
    );
    recording("top bit of a product", &top_bit);
    recording("10 queens", &queens(10));
    recording("12 queens", &queens(12));

    seeking("Fun, tree recursion", fibonacci(34));
    let mut dynamic = fibonacci(34);
    dynamic.start.options = Options {
        frames: Settings::from_flags("--scope dynamic").unwrap_or_default(),
        ..dynamic.start.options
    };
    seeking("Fun, dynamic scope", dynamic);
    seeking("IntML, multiplication", product(256));
    seeking("SKY, 13 queens", queens(13));
    seeking("Block, a large array", Case::new(Language::Block, LARGE_ARRAY.to_owned()));
    seeking("Block, lists and trees", Case::new(Language::Block, LISTS_AND_TREES.to_owned()));
    seeking("Fun, deep recursions", Case::new(Language::Fun, DEEP_RECURSIONS.to_owned()));

    playing("followed circuit", Case::sample("multiply.intml", "n", 64), &[Control::To(2000)]);
    playing("unfolded circuit", large_circuit(), &[Control::To(2000)]);
    playing("the same, all in view", large_circuit(), &[Control::To(2000), Control::ToggleFit]);
    playing("tree of 12 queens", queens(12), &[Control::To(20_000_000)]);
    playing(
        "stack of a million",
        Case::sample("deep-recursion.fun", "depth", 1_000_000),
        &[Control::Peak],
    );

    editing(
        Language::Fun,
        "let f0 x = x;;",
        |n, before| format!("let f{n} x = f{before} x + {n};;"),
        "f498 1",
    );
    editing(
        Language::Block,
        "int f0(int x) { return x; }",
        |n, before| format!("int f{n}(int x) {{ return f{before}(x) + {n}; }}"),
        "write(f498(1));",
    );
    editing(
        Language::IntMl,
        "f0 =U fun x : [8] -> x;",
        |n, before| format!("f{n} =U fun x -> let f{before} x be [k] in [succ k];"),
        "m =U f498 [min];",
    );
    editing(
        Language::Sky,
        "[generate] p0(X) <- range[{1..3}(X)].",
        |n, before| format!("p{n}(X) <- p{before}(X), X < {}.", n + 3),
        "[check] fail <- p498(1).",
    );
}
