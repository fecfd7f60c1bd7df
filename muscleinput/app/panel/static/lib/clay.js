// Paints tapered capsules as one smooth, lit body. A depth buffer, because curled fingers have no order to sort into.

const LIGHT = [-0.38, -0.56, 0.74]; // from the upper left; y is down, and z is towards the eye
const FIELDS = 8; // of a pixel: the normal's x, y and z; red, green, blue and opacity; depth
const DEPTH = 7;

export function createClay() {
  let image, surface, cover;

  /** An end is `{ x, y, z, radius }` in pixels, with `colour` as [r, g, b, opacity]. Surfaces within `melt` fuse. */
  function paint(pen, capsules) {
    const { width, height } = pen.canvas;
    if (image?.width !== width || image.height !== height) {
      image = pen.createImageData(width, height);
      surface = new Float32Array(width * height * FIELDS);
      cover = new Float32Array(width * height);
    }
    cover.fill(0);
    for (const capsule of capsules) add(capsule, width, height);
    shade();
    pen.putImageData(image, 0, 0);
  }

  function add({ from, to, melt }, width, height) {
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1e-6;
    const [alongX, alongY] = length > 1e-6 ? [(to.x - from.x) / length, (to.y - from.y) / length] : [1, 0];
    const rise = to.z - from.z;
    const lean = rise / Math.hypot(length, rise);
    const taper = to.radius - from.radius;
    const reach = Math.max(from.radius, to.radius) + 1;
    const span = (a, b, most) => [Math.max(0, Math.floor(Math.min(a, b) - reach)), Math.min(most, Math.max(a, b) + reach)];
    const [[left, right], [top, bottom]] = [span(from.x, to.x, width), span(from.y, to.y, height)];
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) {
        const across = (y - from.y) * alongX - (x - from.x) * alongY;
        if (Math.abs(across) > reach) continue;
        const along = (x - from.x) * alongX + (y - from.y) * alongY;
        const nearest = unit(along / length);
        const girth = from.radius + taper * nearest;
        const past = along - nearest * length;
        const covered = unit(girth + 0.5 - Math.sqrt(across * across + past * past));
        if (!covered) continue;
        // Of the spheres that make up the capsule, the one that is nearest to the eye at this pixel.
        const share = unit((along + lean * Math.sqrt(Math.max(0, girth * girth - across * across))) / length);
        const radius = from.radius + taper * share;
        const offX = x - from.x - alongX * share * length;
        const offY = y - from.y - alongY * share * length;
        const offZ = Math.sqrt(Math.max(0, radius * radius - offX * offX - offY * offY));
        const depth = from.z + rise * share + offZ;
        const pixel = y * width + x;
        const at = pixel * FIELDS;
        const before = cover[pixel];
        const ahead = before ? unit(0.5 + (depth - surface[at + DEPTH]) / (2 * melt)) : 1;
        cover[pixel] = Math.max(before, covered);
        const own = ahead * ahead * (3 - 2 * ahead) * covered;
        const weight = 1 - (1 - own) * (before / cover[pixel]);
        if (!weight) continue;
        surface[at] += (offX / radius - surface[at]) * weight;
        surface[at + 1] += (offY / radius - surface[at + 1]) * weight;
        surface[at + 2] += (offZ / radius - surface[at + 2]) * weight;
        for (let part = 0; part < 4; part++) {
          const value = from.colour[part] + (to.colour[part] - from.colour[part]) * share;
          surface[at + 3 + part] += (value - surface[at + 3 + part]) * weight;
        }
        surface[at + DEPTH] = before ? Math.max(depth, surface[at + DEPTH]) : depth;
      }
    }
  }

  function shade() {
    const { data } = image;
    data.fill(0);
    for (let pixel = 0; pixel < cover.length; pixel++) {
      if (!cover[pixel]) continue;
      const at = pixel * FIELDS;
      const x = surface[at], y = surface[at + 1], z = surface[at + 2];
      const size = Math.sqrt(x * x + y * y + z * z) || 1;
      const lit = 0.5 + (0.5 * (x * LIGHT[0] + y * LIGHT[1] + z * LIGHT[2])) / size;
      const rim = 1 - z / size; // darker edges set a finger off from what lies behind it
      const brightness = (0.52 + 0.52 * lit * lit) * (1 - 0.25 * rim * rim);
      for (let part = 0; part < 3; part++) data[pixel * 4 + part] = surface[at + 3 + part] * brightness;
      data[pixel * 4 + 3] = 255 * cover[pixel] * surface[at + 6];
    }
  }

  return { paint };
}

const unit = (value) => (value < 0 ? 0 : value > 1 ? 1 : value);
