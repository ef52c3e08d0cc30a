import { Button, Icon, Spinner, Stack } from 'kingpost/ui'

export function ButtonDemo() {
  return (
    <Stack>
      <Stack direction="row" gap={2}>
        <Button>Primary</Button>
        <Button variant="secondary">Secondary</Button>
        <Button variant="outline">Outline</Button>
        <Button variant="ghost">Ghost</Button>
        <Button variant="destructive">Destructive</Button>
        <Button variant="link" href="/">
          A link
        </Button>
      </Stack>
      <Stack direction="row" gap={2}>
        <Button variant="outline" size="sm">
          Small
        </Button>
        <Button variant="outline" size="lg">
          <Icon name="download" /> Large
        </Button>
        <Button
          variant="outline"
          size="icon"
          aria-label="Settings"
        >
          <Icon name="settings" />
        </Button>
        <Button disabled>
          <Spinner /> Saving
        </Button>
      </Stack>
    </Stack>
  )
}
