export type PathKey = string | number

/** One thing wrong with an input, and where. */
export interface Issue {
  path: PathKey[]
  message: string
}

/**
 * What a codec returns in place of a value. It is a tree that parents extend on the way out,
 * so a value that passes never pays for a path.
 */
export class Invalid {
  readonly message: string | undefined
  readonly children: [key: PathKey, child: Invalid][] = []
  /** How many issues the tree holds. */
  size: number

  constructor(message?: string) {
    this.message = message
    this.size = message === undefined ? 0 : 1
  }

  issues(limit: number, path: PathKey[] = [], found: Issue[] = []): Issue[] {
    if (this.message !== undefined) found.push({ path, message: this.message })

    for (const [key, child] of this.children) {
      if (found.length >= limit) break
      child.issues(limit, [...path, key], found)
    }
    return found
  }
}

/** Records `child` as the fault of `key`, starting a tree if there is none yet. */
export function under(key: PathKey, child: Invalid, parent: Invalid = new Invalid()): Invalid {
  parent.children.push([key, child])
  parent.size += child.size
  return parent
}

/** The refusal of a value of the wrong kind. It names the kind only, since the value may be a secret. */
export function expected(wanted: string, value: unknown): Invalid {
  return new Invalid(value === undefined ? 'is required' : `must be ${wanted}, not ${describeKind(value)}`)
}

function describeKind(value: unknown): string {
  if (value === null || (typeof value === 'number' && !Number.isFinite(value))) return String(value)
  if (Array.isArray(value)) return 'an array'
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

/** `owner.emails[0] must be an email address` */
export function describeIssue({ path, message }: Issue, whole = 'the input'): string {
  const location = path.map((key, index) => (typeof key === 'number' ? `[${key}]` : index ? `.${key}` : key)).join('')
  return `${location || whole} ${message}`
}
