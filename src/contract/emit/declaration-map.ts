// An editor jumps from a call to the server's function only through a `.d.ts` file with a `.d.ts.map`. It ignores a map
// on a `.ts` file. This module makes that pair. An emitter marks each member that it writes, and `mapDeclarations` then
// removes the marks and records where they were.
import { addMapping, GenMapping, toEncodedMap } from '@jridgewell/gen-mapping'
import type { SourcePosition, SourcePositions } from '../source-positions.ts'

/** Formats one member of an interface. `name` is the dotted name of a function or a group, and `rest` follows the key. */
export type MemberFormatter = (key: string, rest: string, name: string, overload?: number) => string

export interface MappedDeclarations {
  text: string
  map: object
}

/** Doc comments and string literals have no NUL character, so it cannot be mistaken for a mark. */
const markPattern = /\0(\d+)\0/

/**
 * Writes the declaration file named `file`, and its map. The paths in `positions` must be relative to that file.
 *
 * An editor sends a position that has no mapping to the next mapping in the file. So each member also ends with a
 * mapping, which keeps the fields of an inline type with their own function.
 */
export function mapDeclarations(
  file: string,
  positions: SourcePositions,
  write: (formatMember: MemberFormatter) => string,
): MappedDeclarations {
  const targets: Pick<SourcePosition, 'file' | 'line' | 'column'>[] = []
  const mark = (target: (typeof targets)[number]): string => `\0${targets.push(target) - 1}\0`

  const marked = write((key, rest, name, overload = 0) => {
    const start = Object.hasOwn(positions, name) ? positions[name]?.[overload] : undefined
    if (!start) return key + rest

    const end = { ...start, column: start.column + start.length }
    return mark(start) + key + mark(end) + rest + mark(end)
  })

  const map = new GenMapping({ file })
  // TypeScript also ends a line at these two separators, which a string literal may contain.
  marked.split(/[\n\u2028\u2029]/).forEach((markedLine, index) => {
    let column = 0
    markedLine.split(markPattern).forEach((part, at) => {
      const target = at % 2 === 1 ? targets[Number(part)] : undefined
      if (!target) {
        column += part.length
        return
      }
      const original = { line: target.line + 1, column: target.column }
      addMapping(map, { generated: { line: index + 1, column }, source: target.file, original })
    })
  })

  const { version, sources, names, mappings } = toEncodedMap(map)
  return {
    text: `${marked.replace(new RegExp(markPattern, 'g'), '')}//# sourceMappingURL=${file}.map\n`,
    // The map has no `sourcesContent`, because TypeScript ignores a map that has it.
    map: { version, file, sourceRoot: '', sources, names, mappings, x_generator: 'Kingpost' },
  }
}
