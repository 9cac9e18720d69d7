//! The map of who wins as SVG. The same text is a file of its own, and part of the comparison's page.

/// Every string is shown as text.
pub struct WinnerMap {
    pub title: String,
    pub subtitle: String,
    pub sides: Vec<String>,
    /// A key and its values.
    pub down: (String, Vec<String>),
    pub across: (String, Vec<String>),
    pub panels: Vec<Panel>,
    pub notes: Vec<String>,
}

pub struct Panel {
    pub title: String,
    /// Row after row.
    pub cells: Vec<Cell>,
}

pub struct Cell {
    /// The sides whose colours it has. Its lines name them too.
    pub winners: Vec<usize>,
    pub lines: Vec<Line>,
    /// Shown under the pointer.
    pub tip: String,
}

/// A line of text in a cell. If it is too long, it is wrapped between its phrases.
pub struct Line {
    pub tone: Tone,
    pub phrases: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum Tone {
    Title,
    Winner,
    Plain,
    Quiet,
    Warning,
}

/// The drawing brings its own background, so it can be read on any other.
const STYLE: &str = include_str!("winner_map.css");
const COLOURS: usize = 8;
const NOBODY: &str = "no clear winner";
/// All in pixels.
const MARGIN: usize = 16;
const LINE: usize = 16;
const PADDING: usize = 8;
const GAP: usize = 4;
const BAND: usize = 5;
const LEAST_CELL: usize = 200;
const LEAST_WIDTH: usize = 480;

impl Tone {
    /// Its class, and the mean width of a letter in tenths of a pixel. That errs on the wide side, as fonts differ.
    fn look(self) -> (&'static str, usize) {
        match self {
            Tone::Title => ("w-title", 98),
            Tone::Winner => ("w-winner", 78),
            Tone::Plain => ("w-plain", 64),
            Tone::Quiet => ("w-quiet", 59),
            Tone::Warning => ("w-warning", 59),
        }
    }

    fn width(self, text: &str) -> usize {
        let is_wide = |letter: char| letter >= '\u{2e80}' || "MW@".contains(letter);
        text.chars().map(|letter| 1 + usize::from(is_wide(letter))).sum::<usize>() * self.look().1 / 10
    }

    fn wrap<'a>(self, phrases: impl IntoIterator<Item = &'a str>, width: usize) -> Vec<(Tone, String)> {
        let mut lines: Vec<(Tone, String)> = Vec::new();
        for phrase in phrases {
            match lines.last_mut() {
                Some((_, line)) if self.width(&format!("{line} {phrase}")) <= width => line.extend([" ", phrase]),
                _ => lines.push((self, phrase.to_owned())),
            }
        }
        lines
    }
}

/// Draws from the top down.
struct Pen {
    shapes: String,
    y: usize,
    /// Where the first column begins, how wide each is, and where the last ends.
    left: usize,
    cell: usize,
    right: usize,
}

impl WinnerMap {
    pub fn svg(&self) -> String {
        let mut pen = self.pen();
        pen.paragraph(Tone::Title, &self.title);
        pen.y += GAP;
        pen.paragraph(Tone::Quiet, &self.subtitle);
        pen.key(&self.sides);
        self.panels.iter().for_each(|panel| self.draw(panel, &mut pen));
        pen.y += PADDING;
        self.notes.iter().for_each(|note| pen.paragraph(Tone::Quiet, note));
        let (width, height, title) = (pen.right + MARGIN, pen.y + MARGIN, escaped(&self.title));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"winners\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" aria-label=\"{title}\">\n<style>\n{STYLE}</style>\n\
             <rect class=\"w-paper\" width=\"{width}\" height=\"{height}\" rx=\"8\"/>\n{}</svg>\n",
            pen.shapes
        )
    }

    /// A pen whose columns have room for the widest phrase in any cell, and for every label.
    fn pen(&self) -> Pen {
        let widest = |tone: Tone, texts: &[String]| texts.iter().map(|text| tone.width(text)).max().unwrap_or(0);
        let lines = self.panels.iter().flat_map(|panel| &panel.cells).flat_map(|cell| &cell.lines);
        let text =
            lines.map(|line| widest(line.tone, &line.phrases)).fold(widest(Tone::Winner, &self.across.1), usize::max);
        let cell = LEAST_CELL.max(text + 2 * PADDING);
        let labels = widest(Tone::Winner, &self.down.1).max(Tone::Quiet.width(&self.down.0));
        let left = MARGIN + if labels > 0 { labels + PADDING } else { 0 };
        let columns = (self.across.1.len() * (cell + GAP)).saturating_sub(GAP).max(Tone::Quiet.width(&self.across.0));
        let right = (left + columns).max(LEAST_WIDTH).max(MARGIN + LINE + widest(Tone::Plain, &self.sides));
        Pen { shapes: String::new(), y: MARGIN, left, cell, right }
    }

    fn draw(&self, panel: &Panel, pen: &mut Pen) {
        pen.y += PADDING;
        if !panel.title.is_empty() {
            pen.y += PADDING;
            pen.paragraph(Tone::Winner, &panel.title);
        }
        pen.text(Tone::Quiet, pen.left + PADDING, pen.y, &self.across.0);
        pen.y += LINE;
        pen.text(Tone::Quiet, MARGIN, pen.y, &self.down.0);
        for (column, value) in self.across.1.iter().enumerate() {
            pen.text(Tone::Winner, pen.x(column) + PADDING, pen.y, value);
        }
        pen.y += LINE + GAP;
        self.down
            .1
            .iter()
            .zip(panel.cells.chunks(self.across.1.len()))
            .for_each(|(value, cells)| pen.row(value, cells));
    }
}

impl Pen {
    fn x(&self, column: usize) -> usize {
        self.left + column * (self.cell + GAP)
    }

    fn text(&mut self, tone: Tone, x: usize, top: usize, text: &str) {
        let (class, y) = (tone.look().0, top + LINE - 4);
        if !text.is_empty() {
            self.shapes += &format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{}</text>\n", escaped(text));
        }
    }

    fn rect(&mut self, class: &str, [x, y, width, height]: [usize; 4]) {
        self.shapes +=
            &format!("<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\n");
    }

    fn paragraph(&mut self, tone: Tone, text: &str) {
        for (_, line) in tone.wrap(text.split(' '), self.right - MARGIN) {
            self.text(tone, MARGIN, self.y, &line);
            self.y += LINE;
        }
    }

    /// Each side beside its colour, and then the colour of a cell that nobody wins.
    fn key(&mut self, sides: &[String]) {
        let mut x = MARGIN;
        self.y += GAP;
        let sides = sides.iter().enumerate().map(|(side, name)| (format!("w-{}", side % COLOURS), name.as_str()));
        for (class, name) in sides.chain([("w-nobody".to_owned(), NOBODY)]) {
            let width = LINE + Tone::Plain.width(name);
            if x + width > self.right {
                (x, self.y) = (MARGIN, self.y + LINE);
            }
            self.rect(&class, [x, self.y + 2, 12, 12]);
            self.text(Tone::Plain, x + LINE, self.y, name);
            x += width + PADDING;
        }
        self.y += LINE;
    }

    fn row(&mut self, value: &str, cells: &[Cell]) {
        let wrap = |line: &Line| line.tone.wrap(line.phrases.iter().map(String::as_str), self.cell - 2 * PADDING);
        let texts: Vec<Vec<_>> = cells.iter().map(|cell| cell.lines.iter().flat_map(wrap).collect()).collect();
        let height = BAND + 2 * PADDING + LINE * texts.iter().map(Vec::len).max().unwrap_or(0);
        let top = self.y + BAND + PADDING;
        self.text(Tone::Winner, MARGIN, top, value);
        for (column, (cell, lines)) in cells.iter().zip(texts).enumerate() {
            let tip: Vec<_> = cell.tip.lines().map(escaped).collect();
            self.shapes += &format!("<g>\n<title>{}</title>\n", tip.join("\n"));
            self.background(&cell.winners, self.x(column), height);
            for (place, (tone, line)) in lines.iter().enumerate() {
                self.text(*tone, self.x(column) + PADDING, top + place * LINE, line);
            }
            self.shapes += "</g>\n";
        }
        self.y += height + GAP;
    }

    /// Paints a cell's background. Several winners share it in upright stripes.
    fn background(&mut self, winners: &[usize], x: usize, height: usize) {
        if winners.is_empty() {
            self.rect("w-nobody", [x, self.y, self.cell, height]);
        }
        for (place, side) in winners.iter().enumerate() {
            let [from, to] = [place, place + 1].map(|edge| x + self.cell * edge / winners.len());
            self.rect(&format!("w-{} w-tint", side % COLOURS), [from, self.y, to - from, height]);
            self.rect(&format!("w-{}", side % COLOURS), [from, self.y, to - from, BAND]);
        }
    }
}

/// XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two cells, with this text wherever there is any.
    fn drawn(text: &str) -> String {
        let own = || text.to_owned();
        let cell =
            |winners| Cell { winners, lines: vec![Line { tone: Tone::Winner, phrases: vec![own(); 2] }], tip: own() };
        let panels = vec![Panel { title: own(), cells: vec![cell(vec![0, 9]), cell(vec![])] }];
        let (down, across) = ((own(), vec![own()]), (own(), vec![own(); 2]));
        WinnerMap { title: own(), subtitle: own(), sides: vec![own(); 10], down, across, panels, notes: vec![own()] }
            .svg()
    }

    #[test]
    fn a_name_stays_text() {
        let svg = drawn("</text><script>\"&]]>\u{1b}");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<_> =
            document.descendants().filter(|it| it.has_tag_name("text") && it.text() != Some(NOBODY)).collect();
        assert!(texts.len() > 20 && texts.iter().all(|it| it.text() == Some("</text><script>\"&]]>\u{fffd}")), "{svg}");
    }

    #[test]
    fn a_long_name_widens_its_cell_and_the_next_phrase_goes_below() {
        let name = "n".repeat(50);
        let svg = drawn(&name);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let cell = document.descendants().rfind(|it| it.has_tag_name("g")).unwrap();
        let number = |node: roxmltree::Node, name| node.attribute(name).unwrap().parse::<usize>().unwrap();
        let ground = cell.children().find(|it| it.has_tag_name("rect")).unwrap();
        assert!(number(ground, "width") > Tone::Winner.width(&name));
        assert!(number(ground, "x") + number(ground, "width") < number(document.root_element(), "width"));
        assert_eq!(cell.children().filter(|it| it.has_tag_name("text")).count(), 2);
    }

    #[test]
    fn the_sides_have_the_colours_of_the_page_s_curves() {
        let curves: Vec<_> =
            include_str!("page/theme.css").lines().filter_map(|it| it.trim().strip_prefix("--s")).collect();
        let colours: Vec<_> = curves.iter().filter_map(|it| it.split_once(": ")).filter(|it| it.0.len() == 1).collect();
        assert_eq!(colours.len(), 2 * COLOURS);
        for (side, colour) in colours {
            assert!(STYLE.contains(&format!(".w-{side} {{ fill: {colour} }}")), "{side}: {colour}");
        }
    }
}
