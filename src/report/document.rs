//! The HTML file: the page's own files, and its data as gzip in base64, where no user's text can be taken for markup.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

/// The most bytes of data in a run's page, which leaves room for the page's own files within 30 MB.
pub const MOST_DATA: usize = 29_500_000;

const TEMPLATE: &str = include_str!("page/page.html");
const STYLES: [&str; 5] = [
    include_str!("page/theme.css"),
    include_str!("page/page.css"),
    include_str!("page/player.css"),
    include_str!("page/panel.css"),
    include_str!("page/charts.css"),
];

/// The page's JavaScript files. They are joined into one script, so no two may declare the same name. Only the last
/// does anything as it loads.
const MODULES: &[&str] = &[
    include_str!("page/address.js"),
    include_str!("page/axes.js"),
    include_str!("page/bars.js"),
    include_str!("page/camera.js"),
    include_str!("page/causes.js"),
    include_str!("page/controls.js"),
    include_str!("page/data.js"),
    include_str!("page/dom.js"),
    include_str!("page/draw-floor.js"),
    include_str!("page/draw-labels.js"),
    include_str!("page/draw-marks.js"),
    include_str!("page/draw-parts.js"),
    include_str!("page/draw-plant.js"),
    include_str!("page/draw-robots.js"),
    include_str!("page/explanation.js"),
    include_str!("page/figures.js"),
    include_str!("page/floor.js"),
    include_str!("page/format.js"),
    include_str!("page/heat.js"),
    include_str!("page/input.js"),
    include_str!("page/inspect-node.js"),
    include_str!("page/inspect-parts.js"),
    include_str!("page/inspect-plant.js"),
    include_str!("page/inspect-robot.js"),
    include_str!("page/legend.js"),
    include_str!("page/loads.js"),
    include_str!("page/over-time.js"),
    include_str!("page/panel.js"),
    include_str!("page/parts.js"),
    include_str!("page/plant.js"),
    include_str!("page/player.js"),
    include_str!("page/plot.js"),
    include_str!("page/replay.js"),
    include_str!("page/search.js"),
    include_str!("page/sequence.js"),
    include_str!("page/speeds.js"),
    include_str!("page/stage.js"),
    include_str!("page/stretch.js"),
    include_str!("page/study.js"),
    include_str!("page/tables.js"),
    include_str!("page/tape.js"),
    include_str!("page/theme.js"),
    include_str!("page/timeline.js"),
    include_str!("page/main.js"),
];

const END: &str = "</script>";
/// Opens the data of a run that has a replay. It names the release, so that a comparison's page never copies a replay
/// from a page of another release, whose data may be laid out differently.
const PLAYABLE: &str =
    concat!(r#"<script type="text/plain" class="run" data-plays=""#, env!("CARGO_PKG_VERSION"), r#"">"#);
/// Opens the data of a run that has no replay.
const STILL: &str = r#"<script type="text/plain" class="run">"#;

/// Compresses bytes with gzip, and encodes them in base64.
pub fn pack(bytes: &[u8]) -> String {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    STANDARD.encode(gzip.write_all(bytes).and_then(|()| gzip.finish()).expect("memory takes every write"))
}

pub fn pack_json(value: &impl Serialize) -> String {
    pack(&serde_json::to_vec(value).expect("the page's data has only text keys"))
}

/// A run's packed parts: its figures, and unless they were left out, its map and its tape.
pub fn run_element(parts: &[String], plays: bool) -> String {
    [if plays { PLAYABLE } else { STILL }, &parts.join(" "), END].concat()
}

pub fn study_element(study: &impl Serialize) -> String {
    format!(r#"<script type="text/plain" class="study">{}{END}"#, pack_json(study))
}

/// The element of a run's page that holds its data, if that has a replay.
pub fn playable_run_in(page: &str) -> Option<&str> {
    let element = &page[page.find(PLAYABLE)?..];
    let length = element.find(END)?;
    let is_packed = |byte: u8| byte.is_ascii_alphanumeric() || b"+/= ".contains(&byte);
    element[PLAYABLE.len()..length].bytes().all(is_packed).then(|| &element[..length + END.len()])
}

/// Text that is safe between two tags.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

pub fn html(title: &str, elements: &[String]) -> String {
    let mut html = String::new();
    for line in TEMPLATE.lines() {
        match line.trim() {
            "<!-- title -->" => html += &format!("<title>{} · giveway</title>", escaped(title)),
            "<!-- style -->" => html += &format!("<style>\n{}</style>", STYLES.concat()),
            "<!-- data -->" => html.extend(elements.iter().map(String::as_str)),
            "<!-- script -->" => html += &format!("<script type=\"module\">\n{}{END}", script()),
            _ => html += line,
        }
        html.push('\n');
    }
    html
}

/// The modules as one, without their imports.
fn script() -> String {
    let (mut script, mut in_import) = (String::new(), false);
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
        } else {
            script.extend([line, "\n"]);
        }
    }
    script
}
