// The flesh on the skeleton's points, as tapered capsules. Lengths are in metres.
import { FINGERS } from "./hand.js";

const GIRTH = { thumb: 1.12, index: 1, middle: 1.02, ring: 0.97, little: 0.87 };
const RADII = [0.0108, 0.0098, 0.0088, 0.0078]; // from knuckle to tip
const PALM_MELT = 0.009;
const FINGER_MELT = 0.003;

/** A finger's points, from its first joint to its tip. */
export const chain = (points, finger) =>
  (finger === "thumb" ? ["tm", "mcp", "ip", "tip"] : ["mcp", "pip", "dip", "tip"]).map((joint) => points[`${finger}_${joint}`]);

const mix = (from, to, share) => from.map((value, index) => value + (to[index] - value) * share);

/** An end is `{ place, radius, colour }`. A finger has its colour at the tip, and fills with it as its force rises. */
export function flesh(points, forces, colours) {
  const end = (place, radius, colour = colours.skin) => ({ place, radius, colour });
  const soft = (from, to) => ({ from, to, melt: PALM_MELT });
  const faded = [...colours.skin.slice(0, 3), 0];
  const carpal = (x) => end([x, 0.008, -0.001], 0.0165);
  const capsules = [
    ...[-0.011, 0, 0.011].map((x) => soft(end([x * 1.1, -0.036, 0], 0.018, faded), carpal(x))),
    soft(end([0.018, 0.026, -0.007], 0.0175), end(points.little_mcp, 0.0115)), // the heel of the hand
    ...FINGERS.slice(1).map((finger, n) => soft(carpal(-0.012 + n * 0.008), end(points[`${finger}_mcp`], 0.0128))),
    soft(end([0, 0.03, -0.002], 0.0155), end(mix(points.index_mcp, points.middle_mcp, 0.5), 0.012)),
    soft(end(mix(points.thumb_tm, points.thumb_mcp, 0.75), 0.01), end(mix(points.wrist, points.index_mcp, 0.75), 0.01)), // the web
    soft(end(mix(points.wrist, points.thumb_tm, 0.9), 0.0175), end(points.thumb_mcp, 0.0125)), // the ball of the thumb
  ];
  for (const finger of FINGERS) {
    const joints = chain(points, finger).slice(finger === "thumb" ? 1 : 0);
    const force = forces[finger] || 0;
    const ends = joints.map((joint, n) => {
      const fromTip = joints.length - 1 - n;
      const tint = n ? Math.min(1, Math.max(0, 0.55 - 0.55 * fromTip + 1.7 * force)) : 0;
      const radius = RADII.at(-1 - fromTip) * GIRTH[finger];
      // The skeleton's tip is the skin's, so the last sphere sits inside it.
      const place = fromTip ? joint : mix(joint, joints[n - 1], 0.25);
      return end(place, radius, mix(colours.skin, colours[finger], tint));
    });
    capsules.push(...ends.slice(1).map((to, n) => ({ from: ends[n], to, melt: n ? FINGER_MELT : 2 * FINGER_MELT })));
  }
  return capsules;
}
