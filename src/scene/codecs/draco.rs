//! Draco meshes.

use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

/// Decodes a mesh to streams of 32-bit values: for each pair in `attributes` (a Draco ID and a number of
/// components) that many floats a point, and last the indices.
pub fn decode(bytes: &[u8], attributes: &[u32], most_bytes: u32) -> Result<Vec<Vec<u8>>, String> {
    let most_bytes = u64::from(most_bytes);
    let (attributes, _) = attributes.as_chunks::<2>();
    let point_size = 4 * attributes.iter().map(|&[_, components]| u64::from(components)).sum::<u64>();
    // The decoder's connectivity tables take several times the size of the indices.
    let limits = DecodeLimits::default()
        .with_max_faces(most_bytes / 96)
        .with_max_points(most_bytes / point_size.max(48))
        .with_max_decoded_bytes(most_bytes);
    let mut mesh = Mesh::new();
    MeshDecoder::new()
        .decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh)
        .map_err(|error| error.to_string())?;

    let mut streams = Vec::new();
    for &[id, components] in attributes {
        let attribute = mesh.attribute_by_unique_id(id).ok_or_else(|| format!("no attribute {id}"))?;
        streams.push(
            bytemuck::cast_slice(&attribute.read_f32s(mesh.num_points(), components as usize)).to_vec(),
        );
    }
    streams.push(mesh.faces().iter().flatten().flat_map(|point| point.0.to_le_bytes()).collect());
    Ok(streams)
}
