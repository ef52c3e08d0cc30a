import { unescape as decodeName } from 'node:querystring'
import { type CredentialKind, classifyName, type RequestPart } from './credential-names.ts'
import type { Exchange } from './exchange.ts'

/**
 * The group in which an attempt to authenticate is counted. Anonymous visitors also send headers and cookies with
 * unknown names. Their attempts are counted apart, so that they cannot lock out a user who has a recognized credential
 * or a session.
 */
export type GuessKind = 'guess' | 'possible-guess' | 'possible-guess-in-session'

type SentValue = [name: string, value: string | null | undefined]

/** What a client sends when it has no token, but builds the header anyway. */
const emptyCredential = /^(bearer|basic)?\s*(undefined|null)?$/i

/** The members of `Headers`, `URLSearchParams` and `URL` that reveal no header and no query parameter. */
const neutralMembers = new Set<PropertyKey>([
  Symbol.toStringTag,
  ...['constructor', 'set', 'append', 'delete', 'size', 'origin', 'protocol', 'host', 'hostname', 'port', 'pathname'],
])

/** Records which parts of a request `authenticate` reads, to tell a guess at a credential from an anonymous call. */
export class CredentialWatch {
  readonly #exchange: Exchange
  #read: CredentialKind = 'none'

  constructor(exchange: Exchange) {
    this.#exchange = exchange
  }

  /** Whether anything that was read could be a credential. A signed session cookie does not count. */
  get hasReadCredential(): boolean {
    return this.#read !== 'none'
  }

  /**
   * Returns undefined if nothing that was read could be a credential. Otherwise the kind depends only on what was sent.
   * If it depended on what was read, a right guess could be counted apart from the wrong ones, and get through.
   */
  classifyAttempt(): GuessKind | undefined {
    if (this.#read === 'none') return undefined
    if (this.#read === 'credential') return 'guess'

    const { request, environment } = this.#exchange
    const query = new URLSearchParams(/\?.*/s.exec(request.target)?.[0])
    const kinds = [this.#classify('header', request.headers()), this.#classify('query', query)]
    if (kinds.includes('credential')) return 'guess'
    return this.#exchange.cookie(environment.settings.session.cookie) ? 'possible-guess-in-session' : 'possible-guess'
  }

  note(part: RequestPart, values: Iterable<SentValue>): void {
    if (this.#read === 'credential') return

    const kind = this.#classify(part, values)
    if (kind !== 'none') this.#read = kind
  }

  watchHeaders(headers: Headers): Headers {
    return this.#watchValues('header', headers)
  }

  watchUrl(url: URL): URL {
    return new Proxy(url, {
      get: (_, key) => {
        if (key === 'searchParams') return this.#watchValues('query', url.searchParams)
        if (key in url && !neutralMembers.has(key)) this.note('query', listPairs(url.search.slice(1), '&'))
        return getBoundMember(url, key)
      },
      set: (_, key, value) => Reflect.set(url, key, value),
    })
  }

  /**
   * A lookup by name reads one value, and any other use, such as a copy, reads them all. This is a proxy and not a
   * subclass, because a runtime may copy a real `Headers` without calling any of its methods.
   */
  #watchValues<Values extends Headers | URLSearchParams>(part: RequestPart, values: Values): Values {
    return new Proxy(values, {
      get: (_, key) => {
        const member = getBoundMember(values, key)

        if (member && (key === 'get' || key === 'getAll' || key === 'has')) {
          return (name: string, ...others: unknown[]): unknown => {
            const sent = values instanceof URLSearchParams ? values.getAll(name).join('') : values.get(name)
            this.note(part, [[String(name), sent]])
            return (member as (...values: unknown[]) => unknown)(name, ...others)
          }
        }
        if (member !== undefined && !neutralMembers.has(key)) this.note(part, values)
        return member
      },
    })
  }

  #classify(part: RequestPart, values: Iterable<SentValue>): CredentialKind {
    let strongest: CredentialKind = 'none'

    for (const [name, value] of values) {
      if (!value || emptyCredential.test(value)) continue

      const kind =
        part === 'header' && name.toLowerCase() === 'cookie'
          ? this.#classify('cookie', listPairs(value, /[;,]/))
          : classifyName(part, name, this.#exchange.environment.settings)
      if (kind === 'credential') return kind
      if (kind === 'unknown') strongest = kind
    }
    return strongest
  }
}

/**
 * Splits a `Cookie` header or a query string. Unlike a parser, this keeps a repeated name and a value with no name,
 * because the code that reads the text may use either.
 */
function listPairs(text: string, separator: string | RegExp): SentValue[] {
  return text.split(separator).map((pair) => {
    const equals = pair.indexOf('=')
    return [decodeName(pair.slice(0, Math.max(equals, 0)).trim()), pair.slice(equals + 1).trim()]
  })
}

/** Built-in classes have private fields, so their getters and methods must run on the real object. */
function getBoundMember(target: object, key: PropertyKey): unknown {
  const member: unknown = Reflect.get(target, key)
  return typeof member === 'function' && key !== 'constructor' ? member.bind(target) : member
}
