/** A reason why an app cannot start. Its message is complete, so the command line prints it with no stack. */
export class StartError extends Error {
  override readonly name = 'StartError'
  /** The files that were read on the way here. A change to one may mend it. */
  declare readonly files: string[]

  constructor(message: string, files: string[] = []) {
    super(message)
    // Not enumerable, or hundreds of paths would be printed below the message.
    Object.defineProperty(this, 'files', { value: files })
  }
}
