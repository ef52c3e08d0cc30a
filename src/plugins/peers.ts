/** Awaits the import of an optional peer dependency. If the import fails, the error says what to install. */
export async function loadPeer<Peer>(name: string, loading: Promise<Peer>): Promise<Peer> {
  try {
    return await loading
  } catch (cause) {
    throw new Error(`It needs the package ${name}, which could not be loaded. Run: npm install ${name}`, { cause })
  }
}
