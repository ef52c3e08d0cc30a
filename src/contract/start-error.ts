/** An error that stops an app from starting. The message is complete, so the CLI prints it with no stack trace. */
export class StartError extends Error {
  override readonly name = 'StartError'
  /** The files that were read before the error. A change to any of them may fix it. */
  declare readonly files: string[]

  constructor(message: string, files: string[] = []) {
    super(message)
    // The property is not enumerable, or Node would print hundreds of paths below the message.
    Object.defineProperty(this, 'files', { value: files })
  }
}
