//! openTCS plant models. Their unit is the millimetre.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::layout::Layout;
use crate::floor::NodeKind;
use crate::scenario::error::{Findings, InputError, quoted};
use crate::scenario::files::Text;
use crate::scenario::limits;

/// A child of the model, with its own children. Nothing deeper matters.
struct Element {
    tag: String,
    offset: usize,
    attributes: Vec<(String, String)>,
    children: Vec<Element>,
}

pub fn read(text: &Text, findings: &mut Findings) -> Result<Layout, InputError> {
    let elements = elements(text)?;
    let all = |tag: &'static str| elements.iter().filter(move |element| element.tag == tag);
    let refuse = |element: &Element, cause: String| text.line(text.line_of(element.offset)).error(cause);
    let mut layout = Layout::default();
    // Where vehicles do not navigate by coordinates, only the editor's drawing has any.
    let is_only_drawn = all("point").nth(1).is_some() && all("point").all(|point| point.position() == Ok([0.0; 2]));
    if is_only_drawn {
        findings.warn("All points are at 0, 0, so their places in the drawing are used, where they have one.");
    }
    for point in all("point") {
        let placed = point.all("pointLayout").find(|drawn| is_only_drawn && drawn.position().is_ok());
        add_point(point, placed.unwrap_or(point), &mut layout).map_err(|cause| refuse(point, cause))?;
    }
    for path in all("path") {
        add_path(path, &mut layout).map_err(|cause| refuse(path, cause))?;
    }
    let kinds: FxHashMap<&str, Option<NodeKind>> =
        all("locationType").filter_map(|kind| Some((kind.get("name")?, kind_of(kind)))).collect();
    for location in all("location") {
        let kind = location.get("type").and_then(|name| kinds.get(name)).copied().unwrap_or(Some(NodeKind::Station));
        let Some(kind) = kind.filter(|_| !location.is_locked() && location.all("link").next().is_some()) else {
            layout.leave_out("locations that are locked, unlinked or peripheral");
            continue;
        };
        for link in location.all("link") {
            let node = link.need("point").and_then(|name| layout.node(name)).map_err(|cause| refuse(link, cause))?;
            layout.mark(node, kind);
            location.get("name").into_iter().for_each(|name| layout.alias(name, node));
        }
    }
    for element in &elements {
        match &*element.tag {
            "vehicle" => layout.leave_out("vehicles, as [fleet] describes the robots"),
            "block" => layout.leave_out("blocks"),
            "point" | "path" | "location" => {
                let drawn = |tag: &str| tag.ends_with("Layout") || ["outgoingPath", "link"].contains(&tag);
                element
                    .children
                    .iter()
                    .filter(|child| !drawn(&child.tag))
                    .for_each(|child| layout.leave_out(&child.tag));
            }
            "locationType" | "visualLayout" => {}
            other => layout.leave_out(other),
        }
    }
    Ok(layout)
}

fn add_point(point: &Element, placed: &Element, layout: &mut Layout) -> Result<(), String> {
    let [x, y] = placed.position()?;
    let node = layout.add_node(point.need("name")?, x, y)?;
    match point.get("type") {
        Some("PARK_POSITION") => layout.endpoints.push(node),
        Some("REPORT_POSITION") => layout.leave_out("the ban on halting at report points"),
        _ => {}
    }
    if point.metres("vehicleOrientationAngle")?.is_some_and(f64::is_finite) {
        layout.leave_out("vehicleOrientationAngle");
    }
    if point.metres("positionZ")?.or(point.metres("zPosition")?).is_some_and(|height| height != 0.0) {
        layout.leave_out("the height of points");
    }
    Ok(())
}

fn add_path(path: &Element, layout: &mut Layout) -> Result<(), String> {
    let (from, to) = (layout.node(path.need("sourcePoint")?)?, layout.node(path.need("destinationPoint")?)?);
    if path.is_locked() {
        layout.leave_out("locked paths");
        return Ok(());
    }
    // The editor writes 1 mm for a length that nobody has entered.
    let length = path.metres("length")?.filter(|&length| length != 0.001);
    let (forward, backward) = (path.metres("maxVelocity")?, path.metres("maxReverseVelocity")?);
    if forward != Some(0.0) {
        layout.add_lane(from, to, length, forward)?;
    }
    match backward.filter(|&speed| speed != 0.0) {
        Some(speed) => layout.add_lane(to, from, length, Some(speed.abs()))?,
        None if forward == Some(0.0) => layout.leave_out("paths with no speed either way"),
        None => {}
    }
    Ok(())
}

/// What a type of location makes of its points. A door or a lift makes nothing.
fn kind_of(location_type: &Element) -> Option<NodeKind> {
    let operations = || location_type.all("allowedOperation");
    let mut names = operations().chain([location_type]).filter_map(|element| element.get("name"));
    if names.any(|name| name.to_lowercase().contains("charg") && !name.to_lowercase().contains("discharg")) {
        return Some(NodeKind::Charger);
    }
    let peripheral = operations().next().is_none() && location_type.all("allowedPeripheralOperation").next().is_some();
    (!peripheral).then_some(NodeKind::Station)
}

fn elements(text: &Text) -> Result<Vec<Element>, InputError> {
    let mut reader = Reader::from_str(&text.body);
    let (mut elements, mut depth): (Vec<Element>, usize) = (Vec::new(), 0);
    loop {
        let offset = reader.buffer_position() as usize;
        let refuse = |cause: String| text.line(text.line_of(offset)).error(cause);
        let (tag, opens) = match reader.read_event().map_err(|error| refuse(error.to_string()))? {
            Event::Start(tag) => (tag, true),
            Event::Empty(tag) => (tag, false),
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                continue;
            }
            Event::Eof if depth == 0 => return Ok(elements),
            Event::Eof => return Err(refuse("the file ends before its model does".to_owned())),
            _ => continue,
        };
        let element = Element::new(&tag, offset).map_err(refuse)?;
        match (depth, elements.last_mut()) {
            (0, _) if element.tag != "model" => {
                return Err(refuse(format!(
                    "an openTCS plant model begins with `model`, not {}",
                    quoted(&element.tag)
                )));
            }
            (1, _) => elements.push(element),
            (2, Some(parent)) => parent.children.push(element),
            (limits::NESTING.., _) => {
                return Err(refuse(format!("nested deeper than the limit of {}", limits::NESTING)));
            }
            _ => {}
        }
        depth += usize::from(opens);
    }
}

impl Element {
    fn new(tag: &BytesStart<'_>, offset: usize) -> Result<Element, String> {
        let mut attributes = Vec::new();
        // The check for repeated attributes is quadratic.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = quick_xml::escape::unescape(&attribute.value).map_err(|error| error.to_string())?;
            attributes.push((attribute.key.as_ref().to_owned(), value.into_owned()));
        }
        Ok(Element { tag: tag.local_name().as_ref().to_owned(), offset, attributes, children: Vec::new() })
    }

    fn all(&self, tag: &'static str) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == key).map(|(_, value)| &**value)
    }

    fn need(&self, key: &str) -> Result<&str, String> {
        self.get(key).ok_or_else(|| format!("the {} has no {key}", self.tag))
    }

    fn is_locked(&self) -> bool {
        matches!(self.get("locked"), Some("true" | "1"))
    }

    fn position(&self) -> Result<[f64; 2], String> {
        // Before version 6 of the format, the axis came first.
        let along = |new, old| self.metres(new)?.or(self.metres(old)?).ok_or_else(|| format!("the point has no {new}"));
        Ok([along("positionX", "xPosition")?, along("positionY", "yPosition")?])
    }

    fn metres(&self, key: &str) -> Result<Option<f64>, String> {
        let number =
            |value: &str| value.trim().parse::<f64>().map_err(|_| format!("{key} is {}, not a number", quoted(value)));
        Ok(self.get(key).map(number).transpose()?.map(|millimetres| millimetres / 1000.0))
    }
}
