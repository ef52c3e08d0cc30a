import { Button, Icon, Tooltip } from 'kingpost/ui'

export function TooltipDemo() {
  return (
    <Tooltip text="Others will see it too">
      <Button variant="outline" size="icon" aria-label="Pin">
        <Icon name="pin" />
      </Button>
    </Tooltip>
  )
}
