/** One Server-Sent Event. A heartbeat, or an event that only updates the `id`, has no `data`. */
export type ParsedEvent = { [Field in 'id' | 'event' | 'data']?: string }

/**
 * Creates a parser for an event stream. The parser takes each chunk of text, and yields the events that it completes.
 */
export function createEventParser(): (text: string) => Iterable<ParsedEvent> {
  let event: ParsedEvent = {}
  let partialLine = ''
  let endedWithReturn = false

  return function* (text) {
    // CR LF is one line break, even when a chunk ends between the two characters.
    const lines = (endedWithReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/)
    if (text) endedWithReturn = text.endsWith('\r')

    lines[0] = partialLine + lines[0]
    partialLine = lines.pop() as string

    for (const line of lines) {
      const [, name, value = ''] = /^(id|event|data)(?:$|: ?(.*))/s.exec(line) ?? []

      if (name) event[name as 'id'] = name === 'data' && 'data' in event ? `${event.data}\n${value}` : value
      if (line) continue

      yield event
      event = {}
    }
  }
}
