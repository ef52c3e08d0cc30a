/** `what` names the prop, as in `The rows of <Table>`. */
export function checkList(list: unknown, what: string): void {
  if (Array.isArray(list)) return

  if (list instanceof Promise) throw new TypeError(`${what} must be an array, not a promise. Await it.`)
  const given = list === undefined || list === null ? list : `of type ${typeof list}`
  throw new TypeError(`${what} must be an array, not ${given}.`)
}
