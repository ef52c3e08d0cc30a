/** Throws unless a prop is an array. `propDescription` starts the error message, as in `The rows of <Table>`. */
export function checkArray(list: unknown, propDescription: string): void {
  if (Array.isArray(list)) return

  if (list instanceof Promise) throw new TypeError(`${propDescription} must be an array, not a promise. Await it.`)
  const received = list === undefined || list === null ? list : `of type ${typeof list}`
  throw new TypeError(`${propDescription} must be an array, not ${received}.`)
}
