import { x } from 'kingpost/alpine'
import { call, toast } from 'kingpost/html'
import { Button, Stack, showToast, Toaster } from 'kingpost/ui'

export function ToastDemo() {
  return (
    <Stack direction="row" gap={2} {...x.data()}>
      <Button variant="outline" {...call(greet)}>
        From the server
      </Button>
      <Button
        variant="outline"
        {...showToast('That did not work.', 'error')}
      >
        From a button
      </Button>
      <Toaster />
      <Button
        variant="outline"
        {...x.on(
          'click',
          "$dispatch('toast', { text: 'Copied.' })",
        )}
      >
        From a script
      </Button>
    </Stack>
  )
}

export function greet() {
  return toast('Hello from the server.')
}
