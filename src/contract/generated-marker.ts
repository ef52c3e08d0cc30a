/** The first line of every generated file. A file without it is never overwritten. */
export const generatedMarker = '// Written by `kingpost generate`. Changes here are lost.'
