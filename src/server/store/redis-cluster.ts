import type { ClusterClient, NodeClient } from './redis-driver.ts'
import { ReplyTimeoutError, waitForReply } from './reply-timeout.ts'

/**
 * Returns a function to call after a timeout. It closes the connection to each silent node, and asks who has the slots
 * now. The driver learns of a failover only from a reply or a closed connection, and a frozen node gives neither.
 */
export function createNodeChecker(client: ClusterClient, timeout: number): () => void {
  let isChecking = false

  async function checkNode(node: NodeClient): Promise<void> {
    if (node.status === 'wait') return
    await waitForReply(node.ping(), timeout).catch((error) => error instanceof ReplyTimeoutError && node.disconnect())
  }

  return () => {
    if (isChecking || client.status !== 'ready') return
    isChecking = true
    client.refreshSlotsCache()

    void Promise.all(client.nodes('all').map(checkNode)).then(() => {
      isChecking = false
    })
  }
}
