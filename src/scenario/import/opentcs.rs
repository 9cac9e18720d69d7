//! openTCS plant models. Their unit is the millimetre.

use roxmltree::{Document, Error, Node, ParsingOptions};
use rustc_hash::FxHashMap;

use super::layout::Layout;
use crate::floor::NodeKind;
use crate::scenario::error::{Findings, InputError, printable, quoted};
use crate::scenario::files::Text;

pub fn read(text: &Text, findings: &mut Findings) -> Result<Layout, InputError> {
    // XML allows no white space before its declaration, but a pasted file often has some.
    let xml = text.body.trim_start();
    let line_at = |offset| text.line_of(text.body.len() - xml.len() + offset);
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(xml, options).map_err(|error| match error {
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
            text.line(line_at(xml.trim_end().len())).error("the file ends before its model does")
        }
        _ => {
            let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
            text.line(line_at(0) + error.pos().row as usize - 1)
                .error(format!("this is not valid XML: {}", printable(&cause)))
        }
    })?;
    let refuse = |element: Node, cause: String| text.line(line_at(element.range().start)).error(cause);
    let model = document.root_element();
    if tag(model) != "model" {
        return Err(refuse(model, format!("an openTCS plant model begins with `model`, not {}", quoted(tag(model)))));
    }
    let mut layout = Layout::default();
    // Where vehicles do not navigate by coordinates, only the editor's drawing has any.
    let is_only_drawn =
        all(model, "point").nth(1).is_some() && all(model, "point").all(|point| position(point) == Ok([0.0; 2]));
    if is_only_drawn {
        findings.warn("All points are at 0, 0, so their places in the drawing are used, where they have one.");
    }
    for point in all(model, "point") {
        let placed = all(point, "pointLayout").find(|&drawn| is_only_drawn && position(drawn).is_ok());
        add_point(point, placed.unwrap_or(point), &mut layout).map_err(|cause| refuse(point, cause))?;
    }
    for path in all(model, "path") {
        add_path(path, &mut layout).map_err(|cause| refuse(path, cause))?;
    }
    let kinds: FxHashMap<&str, Option<NodeKind>> =
        all(model, "locationType").filter_map(|kind| Some((kind.attribute("name")?, kind_of(kind)))).collect();
    for location in all(model, "location") {
        let kind =
            location.attribute("type").and_then(|name| kinds.get(name)).copied().unwrap_or(Some(NodeKind::Station));
        let Some(kind) = kind.filter(|_| !is_locked(location) && all(location, "link").next().is_some()) else {
            layout.leave_out("locations that are locked, unlinked or peripheral");
            continue;
        };
        for link in all(location, "link") {
            let node = need(link, "point").and_then(|name| layout.node(name)).map_err(|cause| refuse(link, cause))?;
            layout.mark(node, kind);
            location.attribute("name").into_iter().for_each(|name| layout.alias(name, node));
        }
    }
    for element in model.children().filter(Node::is_element) {
        match tag(element) {
            "vehicle" => layout.leave_out("vehicles, as [fleet] describes the robots"),
            "block" => layout.leave_out("blocks"),
            "point" | "path" | "location" => {
                let drawn = |tag: &str| tag.ends_with("Layout") || ["outgoingPath", "link"].contains(&tag);
                let children = element.children().filter(Node::is_element).map(tag);
                children.filter(|child| !drawn(child)).for_each(|child| layout.leave_out(child));
            }
            "locationType" | "visualLayout" => {}
            other => layout.leave_out(other),
        }
    }
    Ok(layout)
}

fn add_point(point: Node, placed: Node, layout: &mut Layout) -> Result<(), String> {
    let [x, y] = position(placed)?;
    let node = layout.add_node(need(point, "name")?, x, y)?;
    match point.attribute("type") {
        Some("PARK_POSITION") => layout.endpoints.push(node),
        Some("REPORT_POSITION") => layout.leave_out("the ban on halting at report points"),
        _ => {}
    }
    if metres(point, "vehicleOrientationAngle")?.is_some_and(f64::is_finite) {
        layout.leave_out("vehicleOrientationAngle");
    }
    if metres(point, "positionZ")?.or(metres(point, "zPosition")?).is_some_and(|height| height != 0.0) {
        layout.leave_out("the height of points");
    }
    Ok(())
}

fn add_path(path: Node, layout: &mut Layout) -> Result<(), String> {
    let (from, to) = (layout.node(need(path, "sourcePoint")?)?, layout.node(need(path, "destinationPoint")?)?);
    if is_locked(path) {
        layout.leave_out("locked paths");
        return Ok(());
    }
    // The editor writes 1 mm for a length that nobody has entered.
    let length = metres(path, "length")?.filter(|&length| length != 0.001);
    let (forward, backward) = (metres(path, "maxVelocity")?, metres(path, "maxReverseVelocity")?);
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
fn kind_of(location_type: Node) -> Option<NodeKind> {
    let operations = || all(location_type, "allowedOperation");
    let mut names = operations().chain([location_type]).filter_map(|element| element.attribute("name"));
    if names.any(|name| name.to_lowercase().contains("charg") && !name.to_lowercase().contains("discharg")) {
        return Some(NodeKind::Charger);
    }
    let peripheral = operations().next().is_none() && all(location_type, "allowedPeripheralOperation").next().is_some();
    (!peripheral).then_some(NodeKind::Station)
}

fn tag<'a>(element: Node<'a, '_>) -> &'a str {
    element.tag_name().name()
}

/// The children with this tag, in any namespace.
fn all<'a, 'input>(parent: Node<'a, 'input>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'input>> {
    parent.children().filter(move |child| child.has_tag_name(tag))
}

fn need<'a>(element: Node<'a, '_>, key: &str) -> Result<&'a str, String> {
    element.attribute(key).ok_or_else(|| format!("the {} has no {key}", tag(element)))
}

fn is_locked(element: Node) -> bool {
    matches!(element.attribute("locked"), Some("true" | "1"))
}

fn position(point: Node) -> Result<[f64; 2], String> {
    // Before version 6 of the format, the axis came first.
    let along = |new, old| metres(point, new)?.or(metres(point, old)?).ok_or_else(|| format!("the point has no {new}"));
    Ok([along("positionX", "xPosition")?, along("positionY", "yPosition")?])
}

fn metres(element: Node, key: &str) -> Result<Option<f64>, String> {
    let number =
        |value: &str| value.trim().parse::<f64>().map_err(|_| format!("{key} is {}, not a number", quoted(value)));
    Ok(element.attribute(key).map(number).transpose()?.map(|millimetres| millimetres / 1000.0))
}
