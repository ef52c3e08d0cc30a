/**
 * Returns the item that an arrow key, Home or End moves to. The arrows wrap around at the ends, and start from an end
 * if there is no current item.
 */
export function findNextItem<Item>(
  key: string,
  items: Item[],
  current: unknown,
  [back, forward]: string[],
): Item | undefined {
  const index = items.indexOf(current as Item)

  if (key === forward) return items[(index + 1) % items.length]
  if (key === back) return items.at(Math.max(index, 0) - 1)
  if (key === 'Home') return items[0]
  return key === 'End' ? items.at(-1) : undefined
}

export function hasModifier({ altKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return altKey || ctrlKey || metaKey
}
