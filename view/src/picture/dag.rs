//! Draws an expression DAG so that the order of operands can be read off it.

use graphlay::{Direction, Effort, GraphBuilder, Layout, LayoutOptions, Margins, Node, Point, RoutingStyle, SeedMode};

use super::scene::{Font, Group, Scene, distance, leave_pill, pill, toward};
use crate::{Error, Graph, VertexId};

pub(super) fn draw(graph: &Graph) -> Result<Scene, Error> {
    let outgoing = graph.outgoing();
    let layout = lay_out(graph, &outgoing)?;
    let mut groups = Vec::new();
    let mut tags = Vec::new();
    for leaving in &outgoing {
        let routes: Vec<_> = leaving.iter().map(|&edge| route(graph, &layout, leaving, edge)).collect();
        let in_order = routes.is_sorted_by(|left, right| heading(left) + 0.05 < heading(right));
        for (position, (&edge, points)) in leaving.iter().zip(&routes).enumerate() {
            let mut arrow = Group::new("edge", edge);
            arrow.arrow(points, 60.0);
            groups.push(arrow);
            // Where the operands do not leave from left to right, tags say which is which.
            if !in_order {
                let at = toward(points[0], points[1], (distance(points[0], points[1]) / 2.0).min(16.0));
                let mut tag = Group::new("tag", edge);
                tag.frame(at, graphlay::Size::new(13.0, 14.0), 6.0);
                let name =
                    if leaving.len() == 2 { ["L", "R"][position].to_owned() } else { (position + 1).to_string() };
                tag.centred(at, Font::Caption, &name);
                tags.push(tag);
            }
        }
    }
    groups.extend(tags);
    for (vertex, place) in graph.vertices().zip(&layout.nodes) {
        let mut group = Group::new(if outgoing[vertex.0].is_empty() { "node leaf" } else { "node" }, vertex.0);
        group.frame(place.center, place.size, 16.0);
        group.centred(place.center, Font::Label, &label(graph, vertex));
        let beside = Point::new(place.center.x + place.size.width / 2.0 + 4.0, place.center.y);
        group.text(beside, Font::Note, graph.title(vertex));
        groups.push(group);
    }
    Ok(Scene::new(groups))
}

fn label(graph: &Graph, vertex: VertexId) -> String {
    graph.lines(vertex).collect::<Vec<_>>().join(" ")
}

fn lay_out(graph: &Graph, outgoing: &[Vec<usize>]) -> Result<Layout, Error> {
    let mut builder = GraphBuilder::new();
    let mut boxes = Vec::new();
    for (vertex, seed) in graph.vertices().zip(seeds(graph, outgoing)) {
        let margin = Margins { cross_pos: Font::Note.width(graph.title(vertex)), ..Margins::default() };
        let size = pill(&label(graph, vertex));
        boxes.push(builder.add_node(Node { size, margin, position: Some(seed), ..Node::default() }));
    }
    for edge in &graph.edges {
        builder.connect(boxes[edge.from.0], boxes[edge.to.0]);
    }
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::TopBottom;
    options.routing.style = RoutingStyle::Diagonal;
    options.seed_mode = SeedMode::Structure;
    options.spacing.layer_gap = 36.0;
    options.spacing.node_gap = 30.0;
    options.effort = Effort::Fast;
    Ok(graphlay::layout(&builder.build(), &options)?)
}

/// A first place for each node: a row below its lowest user, and operands from left to right as in a tree.
///
/// This counts on operands being added before their users, as value numbering does.
fn seeds(graph: &Graph, outgoing: &[Vec<usize>]) -> Vec<Point> {
    let operands = |vertex: usize| outgoing[vertex].iter().map(|&edge| graph.edges[edge].to.0);
    let mut depth = vec![0_usize; outgoing.len()];
    for vertex in (0..outgoing.len()).rev() {
        operands(vertex).for_each(|operand| depth[operand] = depth[operand].max(depth[vertex] + 1));
    }
    let mut x = vec![0.0; outgoing.len()];
    let mut leaves = 0.0;
    for vertex in 0..outgoing.len() {
        x[vertex] = if outgoing[vertex].is_empty() {
            leaves += 1.0;
            leaves
        } else {
            operands(vertex).map(|operand| x[operand]).sum::<f64>() / outgoing[vertex].len() as f64
        };
    }
    x.iter().zip(depth).map(|(x, depth)| Point::new(x * 100.0, depth as f64 * 68.0)).collect()
}

/// The points of an edge, from border to border. Edges that share both ends bow apart, the first to the left.
fn route(graph: &Graph, layout: &Layout, leaving: &[usize], edge: usize) -> Vec<Point> {
    let (from, to) = (graph.edges[edge].from, graph.edges[edge].to);
    let (source, target) = (&layout.nodes[from.0], &layout.nodes[to.0]);
    let twins: Vec<usize> = leaving.iter().copied().filter(|&other| graph.edges[other].to == to).collect();
    let mut bends = match layout.edges[twins[0]].points.as_slice() {
        [_, bends @ .., _] => bends.to_vec(),
        _ => Vec::new(),
    };
    if twins.len() > 1 {
        if bends.is_empty() {
            bends.push(toward(source.center, target.center, distance(source.center, target.center) / 2.0));
        }
        let before = twins.iter().take_while(|&&twin| twin != edge).count() as f64;
        bends.iter_mut().for_each(|bend| bend.x += (before - (twins.len() - 1) as f64 / 2.0) * 28.0);
    }
    let start = leave_pill(source.center, source.size, bends.first().copied().unwrap_or(target.center));
    let end = leave_pill(target.center, target.size, bends.last().copied().unwrap_or(source.center));
    [start].into_iter().chain(bends).chain([end]).collect()
}

/// The angle at which a route sets out: negative to the left of straight down.
fn heading(route: &[Point]) -> f64 {
    (route[1].x - route[0].x).atan2(route[1].y - route[0].y)
}
