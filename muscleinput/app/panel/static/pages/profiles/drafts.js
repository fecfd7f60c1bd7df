// Unsaved edits by profile key. They outlive a visit to another page, and the browser warns before they are lost.
export const drafts = new Map();

export const pathOf = (key) => `/api/profiles/${encodeURIComponent(key)}`;
export const linkTo = (key) => `#profiles/${encodeURIComponent(key)}`;

addEventListener("beforeunload", (event) => {
  if (drafts.size) event.preventDefault();
});
