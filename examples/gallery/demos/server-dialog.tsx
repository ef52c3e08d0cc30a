import { call } from 'kingpost/html'
import { Button, Dialog } from 'kingpost/ui'

export function ServerDialogDemo() {
  return (
    <Button variant="outline" {...call(showTime)}>
      Ask the server
    </Button>
  )
}

export function showTime() {
  return (
    <Dialog
      open
      title="The server's time"
      footer={<Button command="close">Done</Button>}
    >
      {new Date().toUTCString()}
    </Dialog>
  )
}
