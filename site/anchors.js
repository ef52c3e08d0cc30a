/** Returns the anchor that GitHub gives a heading. The site uses the same rule, so that a link works in both places. */
export function slugify(heading) {
  return heading
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-')
}

/** Returns a function that gives each heading of one page its anchor, and numbers the anchors that repeat. */
export function createSlugger() {
  const counts = new Map()

  return (heading) => {
    const slug = slugify(heading)
    const count = counts.get(slug) ?? 0
    counts.set(slug, count + 1)
    return count === 0 ? slug : `${slug}-${count}`
  }
}
