/** Waits for the import of an optional peer, and says what to install if it is missing. */
export async function loadDriver<Driver>(name: string, store: string, loading: Promise<Driver>): Promise<Driver> {
  try {
    return await loading
  } catch (cause) {
    throw new Error(`${store}() needs the package ${name}, which could not be loaded. Run: npm install ${name}`, {
      cause,
    })
  }
}
