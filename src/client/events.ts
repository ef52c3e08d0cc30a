/** One Server-Sent Event. It has no `data` if it only moves the `id`, or is a heartbeat. */
export type ParsedEvent = { [Field in 'id' | 'event' | 'data']?: string }

/** Makes a parser of an event stream. It is given each piece of text as it comes, and gives the events that the piece ends. */
export function createEventParser(): (text: string) => Iterable<ParsedEvent> {
  let event: ParsedEvent = {}
  let partialLine = ''
  let endedWithReturn = false

  return function* (text) {
    // CR LF is one line break, even when a piece ends between the two.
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
