/** The item that a key leads to, going round at the ends. With no current item, the arrows start from an end. */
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
