/** Awaits the import of an optional peer dependency. If the import fails, the error says which package to install. */
export async function loadDriver<Driver>(name: string, store: string, loading: Promise<Driver>): Promise<Driver> {
  try {
    return await loading
  } catch (cause) {
    throw new Error(`${store}() needs the package ${name}, which could not be loaded. Run: npm install ${name}`, {
      cause,
    })
  }
}
