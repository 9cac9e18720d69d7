//! openTCS plant models. Their unit is the millimetre.

use roxmltree::{Document, Error, Node, ParsingOptions};
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{Layout, Members};
use crate::floor::{NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, printable, quoted};
use crate::scenario::files::Text;

/// An element that is at fault, and what is wrong with it.
type Flaw<'a, 'input> = (Node<'a, 'input>, String);

/// Reads a plant model. Without `whole`, as in older editions, it leaves out blocks and parking places.
pub fn read(text: &Text, whole: bool, findings: &mut Findings) -> Result<Layout, InputError> {
    let document = parse(text)?;
    let refuse = |(element, cause): Flaw| text.line(line_at(text, element.range().start)).error(cause);
    let model = document.root_element();
    if tag(model) != "model" {
        return Err(refuse((model, format!("an openTCS plant model begins with `model`, not {}", quoted(tag(model))))));
    }
    let mut layout = Layout::default();
    add_points(model, whole, &mut layout, findings).map_err(refuse)?;
    let mut paths = FxHashMap::default();
    for path in all(model, "path") {
        let lanes = add_path(path, &mut layout).map_err(|cause| refuse((path, cause)))?;
        paths.extend(path.attribute("name").map(|name| (name, lanes)));
    }
    add_locations(model, &mut layout).map_err(refuse)?;
    let locations = all(model, "location").filter_map(|location| location.attribute("name")).collect();
    for element in model.children().filter(Node::is_element) {
        match tag(element) {
            "vehicle" => layout.leave_out("vehicles, as [fleet] describes the robots"),
            "block" if whole => add_block(element, &paths, &locations, &mut layout).map_err(refuse)?,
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

fn parse(text: &Text) -> Result<Document<'_>, InputError> {
    // XML allows no white space before its declaration, but a pasted file often has some.
    let xml = text.body.trim_start();
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(xml, options).map_err(|error| match error {
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
            text.line(line_at(text, xml.trim_end().len())).error("the file ends before its model does")
        }
        _ => {
            let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
            text.line(line_at(text, 0) + error.pos().row as usize - 1)
                .error(format!("this is not valid XML: {}", printable(&cause)))
        }
    })
}

/// The file's line at an offset into the XML, which begins after any white space.
fn line_at(text: &Text, offset: usize) -> usize {
    text.line_of(text.body.len() - text.body.trim_start().len() + offset)
}

fn add_points<'a, 'input>(
    model: Node<'a, 'input>,
    whole: bool,
    layout: &mut Layout,
    findings: &mut Findings,
) -> Result<(), Flaw<'a, 'input>> {
    // Where vehicles do not navigate by coordinates, only the editor's drawing has any.
    let is_only_drawn =
        all(model, "point").nth(1).is_some() && all(model, "point").all(|point| position(point) == Ok([0.0; 2]));
    if is_only_drawn {
        findings.warn("All points are at 0, 0, so their places in the drawing are used, where they have one.");
    }
    for point in all(model, "point") {
        let placed = all(point, "pointLayout").find(|&drawn| is_only_drawn && position(drawn).is_ok());
        let node = add_point(point, placed.unwrap_or(point), layout).map_err(|cause| (point, cause))?;
        if point.attribute("type") == Some("PARK_POSITION") {
            layout.endpoints.push(node);
            layout.plant.parking.extend(whole.then_some(node));
        }
    }
    Ok(())
}

/// Marks the points that locations are linked to as stations or chargers.
fn add_locations<'a, 'input>(model: Node<'a, 'input>, layout: &mut Layout) -> Result<(), Flaw<'a, 'input>> {
    let types: FxHashMap<&str, Node> =
        all(model, "locationType").filter_map(|kind| Some((kind.attribute("name")?, kind))).collect();
    for location in all(model, "location") {
        let kind = location.attribute("type").and_then(|name| types.get(name)).copied();
        if kind.is_some_and(is_peripheral) || is_locked(location) || all(location, "link").next().is_none() {
            layout.leave_out("locations that are locked, unlinked or peripheral");
            continue;
        }
        for link in all(location, "link") {
            let node = need(link, "point").and_then(|name| layout.node(name)).map_err(|cause| (link, cause))?;
            purposes(link, kind).iter().for_each(|&purpose| layout.mark(node, purpose));
            location.attribute("name").into_iter().for_each(|name| layout.alias(name, node));
        }
    }
    Ok(())
}

/// `placed` is the element that has the point's coordinates.
fn add_point(point: Node, placed: Node, layout: &mut Layout) -> Result<NodeId, String> {
    let [x, y] = position(placed)?;
    let node = layout.add_node(need(point, "name")?, x, y)?;
    if point.attribute("type") == Some("REPORT_POSITION") {
        layout.leave_out("the ban on halting at report points");
    }
    if metres(point, "vehicleOrientationAngle")?.is_some_and(f64::is_finite) {
        layout.leave_out("vehicleOrientationAngle");
    }
    if metres(point, "positionZ")?.or(metres(point, "zPosition")?).is_some_and(|height| height != 0.0) {
        layout.leave_out("the height of points");
    }
    Ok(node)
}

/// Returns the lanes that the path has become.
fn add_path(path: Node, layout: &mut Layout) -> Result<Vec<[NodeId; 2]>, String> {
    let (from, to) = (layout.node(need(path, "sourcePoint")?)?, layout.node(need(path, "destinationPoint")?)?);
    if is_locked(path) {
        layout.leave_out("locked paths");
        return Ok(Vec::new());
    }
    // The editor writes 1 mm for a length that nobody has entered.
    let length = metres(path, "length")?.filter(|&length| length != 0.001);
    let (forward, backward) = (metres(path, "maxVelocity")?, metres(path, "maxReverseVelocity")?);
    let mut lanes = Vec::new();
    if forward != Some(0.0) {
        layout.add_lane(from, to, length, forward)?;
        lanes.push([from, to]);
    }
    if let Some(speed) = backward.filter(|&speed| speed != 0.0) {
        layout.add_lane(to, from, length, Some(speed.abs()))?;
        lanes.push([to, from]);
    }
    if lanes.is_empty() {
        layout.leave_out("paths with no speed either way");
    }
    Ok(lanes)
}

fn add_block<'a, 'input>(
    block: Node<'a, 'input>,
    paths: &FxHashMap<&str, Vec<[NodeId; 2]>>,
    locations: &FxHashSet<&str>,
    layout: &mut Layout,
) -> Result<(), Flaw<'a, 'input>> {
    let is_one_way = match block.attribute("type") {
        // Old models have no types of block.
        Some("SINGLE_VEHICLE_ONLY") | None => false,
        Some("SAME_DIRECTION_ONLY") => true,
        Some(other) => {
            let cause = format!("a block is SINGLE_VEHICLE_ONLY or SAME_DIRECTION_ONLY, not {}", quoted(other));
            return Err((block, cause));
        }
    };
    let mut members = Members { is_one_way, ..Members::default() };
    for member in all(block, "member") {
        let name = need(member, "name").map_err(|cause| (member, cause))?;
        match (layout.get(name), paths.get(name)) {
            (Some(node), _) => members.nodes.push(node),
            (None, Some(lanes)) => members.lanes.extend(lanes),
            _ if locations.contains(name) => layout.leave_out("locations in blocks"),
            _ => return Err((member, format!("no point, path or location is named {}", quoted(name)))),
        }
    }
    need(block, "name").and_then(|name| layout.add_block(name, members)).map_err(|cause| (block, cause))
}

/// What a link makes of its point. Its own operations, if it has any, take the place of those of its location's type.
fn purposes(link: Node, location_type: Option<Node>) -> &'static [NodeKind] {
    let of_type = location_type.map(operations).unwrap_or_default();
    let allowed = Some(operations(link)).filter(|own| !own.is_empty()).unwrap_or_else(|| of_type.clone());
    let charges = |name: &String| name.contains("charg") && !name.contains("discharg");
    let handles = |name: &String| !charges(name) && ["load", "pick", "drop"].iter().any(|word| name.contains(word));
    let name = location_type.and_then(|kind| kind.attribute("name")).unwrap_or_default().to_lowercase();
    match allowed.iter().any(charges) {
        true if allowed.iter().any(handles) => &[NodeKind::Charger, NodeKind::Station],
        true => &[NodeKind::Charger],
        false if charges(&name) && !of_type.iter().any(charges) => &[NodeKind::Charger],
        false => &[NodeKind::Station],
    }
}

/// In lower case.
fn operations(element: Node) -> Vec<String> {
    all(element, "allowedOperation").filter_map(|it| it.attribute("name")).map(str::to_lowercase).collect()
}

/// Whether a type of location is a device, such as a door or a lift, at which vehicles do nothing.
fn is_peripheral(location_type: Node) -> bool {
    let has = |tag| all(location_type, tag).next().is_some();
    let charges = purposes(location_type, Some(location_type)).contains(&NodeKind::Charger);
    !has("allowedOperation") && has("allowedPeripheralOperation") && !charges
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
