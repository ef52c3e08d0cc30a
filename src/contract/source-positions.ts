/** Where a name is written in the source. Lines and columns count from 0, and columns are UTF-16 code units. */
export interface SourcePosition {
  file: string
  line: number
  column: number
  length: number
}

/**
 * Where each function and group of an API is defined, by its dotted name. A function has one position for each
 * signature. This is not part of the contract, because a caller must not learn how the server's source is laid out.
 */
export type SourcePositions = Record<string, SourcePosition[]>
