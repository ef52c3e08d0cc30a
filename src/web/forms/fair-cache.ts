/** Who pays for an entry. */
export interface CacheOwner {
  /** Owners that cost nothing to make, such as anonymous visitors, belong in a group of their own. */
  group: string
  id: string
}

interface Entry<Value> {
  value: Value
  owner: CacheOwner
  size: number
  usedAt: number
}

/** What a group or an owner holds. */
interface Share<Part> {
  size: number
  parts: Map<string, Part>
}

/**
 * A cache of limited size that one caller cannot empty for the others. When it is full, the largest owner in the
 * largest group loses its least recently used entry.
 */
export class FairCache<Value> {
  readonly #maxSize: number
  readonly #maxIdleTime: number
  /** The entries, here and in each owner's share, are in the order of their last use. */
  readonly #entries = new Map<string, Entry<Value>>()
  readonly #all: Share<Share<Share<Entry<Value>>>> = { size: 0, parts: new Map() }

  constructor(maxSize: number, maxIdleTime: number) {
    this.#maxSize = maxSize
    this.#maxIdleTime = maxIdleTime
  }

  get(key: string): Value | undefined {
    this.#deleteIdle()
    const entry = this.#entries.get(key)
    if (entry) this.set(key, entry.value, entry.owner, entry.size)
    return entry?.value
  }

  set(key: string, value: Value, owner: CacheOwner, size: number): void {
    this.#delete(key)
    this.#deleteIdle()

    const entry = { value, owner, size, usedAt: Date.now() }
    const group = openShare(this.#all, owner.group)
    const own = openShare(group, owner.id)
    for (const share of [this.#all, group, own]) share.size += size
    for (const entries of [this.#entries, own.parts]) entries.set(key, entry)

    while (this.#all.size > this.#maxSize) {
      const [oldest] = findLargest(findLargest(this.#all)).parts.keys()
      this.#delete(oldest as string)
    }
  }

  #deleteIdle(): void {
    for (const [key, { usedAt }] of this.#entries) {
      if (Date.now() - usedAt <= this.#maxIdleTime) return
      this.#delete(key)
    }
  }

  #delete(key: string): void {
    const entry = this.#entries.get(key)
    if (!entry) return

    const group = openShare(this.#all, entry.owner.group)
    const own = openShare(group, entry.owner.id)
    for (const share of [this.#all, group, own]) share.size -= entry.size
    for (const entries of [this.#entries, own.parts]) entries.delete(key)
    if (own.parts.size === 0) group.parts.delete(entry.owner.id)
  }
}

function openShare<Part>({ parts }: Share<Share<Part>>, name: string): Share<Part> {
  const share = parts.get(name) ?? { size: 0, parts: new Map() }
  parts.set(name, share)
  return share
}

function findLargest<Part>({ parts }: Share<Share<Part>>): Share<Part> {
  return [...parts.values()].reduce((largest, share) => (share.size > largest.size ? share : largest))
}
