import { Button, Grid, Sheet, Stack, Switch } from 'kingpost/ui'

export function SheetDemo() {
  return (
    <Grid gap={2}>
      {(['start', 'end', 'top', 'bottom'] as const).map(
        (side) => (
          <Sheet
            side={side}
            trigger={
              <Button variant="outline">From the {side}</Button>
            }
            title="Notifications"
            description="Choose what you hear about."
            footer={<Button command="close">Done</Button>}
          >
            <Stack>
              <Switch label="Failed builds" checked />
              <Switch label="New comments" />
            </Stack>
          </Sheet>
        ),
      )}
    </Grid>
  )
}
