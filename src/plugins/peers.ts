/** Waits for the import of an optional peer, and says what to install if it is missing. */
export async function loadPeer<Peer>(name: string, loading: Promise<Peer>): Promise<Peer> {
  try {
    return await loading
  } catch (cause) {
    throw new Error(`It needs the package ${name}, which could not be loaded. Run: npm install ${name}`, { cause })
  }
}
