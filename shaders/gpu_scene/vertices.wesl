// The scene's vertices with all their attributes, as they are posed.

import package::gpu_scene::vertex::Vertex;

@group(0) @binding(73) var<storage> scene_vertices: array<Vertex>;
// Whether any vertex of the scene has a colour.
override HAS_VERTEX_COLORS: bool;
