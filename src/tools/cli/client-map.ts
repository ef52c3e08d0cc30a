import { readFileSync } from 'node:fs'
import { basename, dirname, relative, resolve, sep } from 'node:path'
import type { Contract } from '../../contract/contract.ts'
import { emitClientDeclarations } from '../../contract/emit/client.ts'
import { type MappedDeclarations, mapDeclarations } from '../../contract/emit/declaration-map.ts'
import { emitQueryDeclarations } from '../../contract/emit/tanstack.ts'
import type { SourcePositions } from '../../contract/source-positions.ts'
import { toRealPath } from '../load/relative-paths.ts'

/** A generated file whose functions are declared in a mapped file beside it. */
export interface MappedFile {
  kind: 'client' | 'tanstack'
  file: string
  declarations: string
  /** The path with which a TanStack file imports the client. */
  clientPath: string
}

/** The entry file, and the file in its cache that has the positions of its functions. */
export interface PositionSource {
  entry: string
  positions: string
}

export function renderMappedFile(
  { kind, file, declarations, clientPath }: MappedFile,
  contract: Contract,
  source: PositionSource,
): MappedDeclarations {
  const ownerPath = `./${basename(file)}`

  return mapDeclarations(basename(declarations), readPositions(source, dirname(file)), (formatMember) =>
    kind === 'client'
      ? emitClientDeclarations(contract, ownerPath, formatMember)
      : emitQueryDeclarations(contract, clientPath, ownerPath, formatMember),
  )
}

/** Reads the positions, with paths that are relative to `folder`, so that a committed map works in every checkout. */
function readPositions({ entry, positions }: PositionSource, folder: string): SourcePositions {
  const read: SourcePositions = JSON.parse(readFileSync(positions, 'utf8'))
  const from = toRealPath(resolve(folder))

  for (const position of Object.values(read).flat())
    position.file = relative(from, resolve(dirname(entry), position.file)).replaceAll(sep, '/')
  return read
}
