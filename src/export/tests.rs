//! Exports of each machine, read back.

use base64::Engine;
use skrifa::MetadataProvider;

use super::*;
use crate::language::{Language, Options};
use crate::source::Source;
use crate::timeline::{Limits, Monitor};

fn export(
    language: Language,
    text: &str,
    steps: &str,
    view: &str,
    format: Format,
) -> Result<Vec<u8>, String> {
    let loaded = language.load(Source::new("test", text), &Options::default());
    let excerpts = vec![Excerpt::new(&loaded, &Default::default(), steps.parse()?).unwrap()];
    let limits = Limits { steps: 50_000, bytes: 1 << 30 };
    let request = Request { excerpts, aspect: Aspect::named(view), limits };
    request
        .carry_out(format, Theme::Light, &Monitor::default())
        .map(|exported| exported.bytes)
        .map_err(|error| error.to_string())
}

fn text(language: Language, program: &str, steps: &str, view: &str, format: Format) -> String {
    String::from_utf8(export(language, program, steps, view, format).unwrap()).unwrap()
}

#[test]
fn each_machine_is_written_in_each_format() {
    for file in ["counter.blk", "add.intml", "queens.sky"] {
        let sample = crate::samples::named(file);
        let exported = |steps, view, format| {
            export(sample.language, sample.text, steps, view, format).unwrap()
        };
        for view in ["stage", "slide", "source", "space", "holders"] {
            let svg = String::from_utf8(exported("12", view, Format::Svg)).unwrap();
            let document = roxmltree::Document::parse(&svg).unwrap();
            assert!(
                document
                    .descendants()
                    .any(|node| node.text().is_some_and(|text| text.starts_with("step 12"))),
                "{file} {view}"
            );
        }
        let picture = tiny_skia::Pixmap::decode_png(&exported("12", "slide", Format::Png)).unwrap();
        assert_eq!((picture.width(), picture.height()), (2560, 1440));
        assert!(picture.pixels().iter().filter(|pixel| pixel.red() < 60).count() > 10_000);
        let pdf = String::from_utf8_lossy(&exported("3..9", "slide", Format::Pdf)).into_owned();
        assert!(pdf.contains("/Count 7") && pdf.contains("FontFile2") && pdf.contains("ToUnicode"));
        assert!(String::from_utf8(exported("12", "stage", Format::Dot)).unwrap().contains(" -> n"));
    }
}

#[test]
fn a_web_page_holds_each_step_and_stays_small() {
    let program = "let rec f n = if n = 0 then 0 else n + f (n - 1) in f 100";
    let page = text(Language::Fun, program, "0..300", "slide", Format::Html);
    assert!(page.len() < 500_000, "{}", page.len());
    let packed = page.split(r#"type="text/plain">"#).nth(1).unwrap().split('<').next().unwrap();
    let packed = base64::prelude::BASE64_STANDARD.decode(packed).unwrap();
    let lesson: serde_json::Value =
        serde_json::from_reader(flate2::read::GzDecoder::new(&packed[..])).unwrap();
    let positions = lesson["runs"][0]["positions"].as_array().unwrap();
    assert!(positions.iter().map(|sides| sides[0]["number"].as_u64().unwrap()).eq(0..=300));
    let marked = positions[300][0]["marked"]["1"].as_u64().unwrap();
    assert!(lesson["texts"][marked as usize].as_str().unwrap().contains("<mark"));
}

#[test]
fn a_programs_strings_stay_text() {
    let program = r#"let s = "</text>&lt;\"\\N" in s"#;
    let svg = text(Language::Fun, program, "1", "slide", Format::Svg);
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(
        document
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.contains(r#""</text>&lt;\"\\N""#)))
    );
    let dot = text(Language::Fun, program, "1", "stage", Format::Dot);
    assert!(dot.contains(r#"\"</text>&amp;lt;\\\"\\\\N\""#), "{dot}");
    let controls = text(Language::Fun, "(* \u{1b}[2J \u{ffff} *) 1", "end", "source", Format::Svg);
    assert!(roxmltree::Document::parse(&controls).is_ok());
}

#[test]
fn an_svg_carries_its_glyphs() {
    let svg =
        text(Language::Sky, "[generate] pick(X) <- range[{1..3}(X)].", "1", "stage", Format::Svg);
    let fonts = svg.split("base64,").skip(1).map(|rest| {
        base64::prelude::BASE64_STANDARD.decode(rest.split(')').next().unwrap()).unwrap()
    });
    let fonts: Vec<_> = fonts.collect();
    let has = |character| {
        fonts
            .iter()
            .any(|font| skrifa::FontRef::new(font).unwrap().charmap().map(character).is_some())
    };
    assert!(has('(') && has('p') && !has('Z'));
}

#[test]
fn the_camera_stays_put_over_a_range() {
    let loaded = Language::Fun
        .load(Source::new("test", "let a = 1 in let b = 2 in let c = 3 in a"), &Options::default());
    let mut replay = loaded.runner_of(None).unwrap().into_replay(crate::testing::NO_LIMITS);
    let last = replay.reach(u64::MAX, &Monitor::default()).steps;
    let frames: Vec<_> = (0..=last).map(|step| replay.frame(step, None)).collect();
    let pages: Vec<_> = frames
        .iter()
        .map(|frame| page::Page { frame, subject: page::Subject::Stage, note: "" })
        .collect();
    let mut room = page::Room::default();
    pages.iter().for_each(|page| room.include(page));
    let views: Vec<_> = pages
        .iter()
        .map(|page| room.sheet(page))
        .map(|sheet| (sheet.size, sheet.layers[0].1.translation, sheet.layers[0].1.scale))
        .collect();
    assert!(views.len() > 6 && views.iter().all(|view| *view == views[0]));
}

#[test]
fn what_cannot_be_exported_is_refused_with_the_reason() {
    let (short, endless) = ("let a = 1 in a", "let rec f n = f n in f 0");
    for (program, steps, view, format, words) in [
        (endless, "1..2000", "slide", Format::Pdf, "2,000 pages, and the limit is 1,000"),
        (endless, "0..end", "slide", Format::Pdf, "50,001 pages"),
        (short, "0..end", "stage", Format::Svg, "5 steps, and only a PDF or a web page"),
        (short, "9", "stage", Format::Png, "ends at step 4"),
        (
            short,
            "1",
            "nothing",
            Format::Svg,
            "slide, stage, source, space, environment, calls, derivation, fixpoint, variations, counts, holders",
        ),
        (short, "1", "environment", Format::Dot, "no graph"),
    ] {
        let error = export(Language::Fun, program, steps, view, format).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
    assert!(text(Language::Fun, short, "2", "derivation", Format::Svg).contains("Derivation"));
}

#[test]
fn a_panel_goes_by_its_identifier_and_by_its_title() {
    let program = crate::samples::named("counter.blk").text;
    for (names, title) in [
        (["holders", "Who holds this space?"], "Who holds this space?"),
        (["keepers", "what keeps"], "What keeps #2"),
        (["environment", "Environment"], "Environment"),
    ] {
        let [by_id, by_title] =
            names.map(|name| text(Language::Block, program, "12", name, Format::Svg));
        assert!(by_id == by_title && by_id.contains(title), "{names:?}");
    }
}
