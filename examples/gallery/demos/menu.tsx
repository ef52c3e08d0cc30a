import {
  Button,
  Icon,
  Menu,
  MenuGroup,
  MenuItem,
  Separator,
  showToast,
} from 'kingpost/ui'

export function MenuDemo() {
  return (
    <Menu
      trigger={
        <Button variant="outline">
          Options <Icon name="chevron-down" />
        </Button>
      }
    >
      <MenuGroup label="Project">
        <MenuItem {...showToast('Duplicated.')}>
          <Icon name="copy" /> Duplicate
        </MenuItem>
        <MenuItem href="/themes">
          <Icon name="palette" /> Themes
        </MenuItem>
        <MenuItem disabled>
          <Icon name="archive" /> Archive
        </MenuItem>
      </MenuGroup>
      <Separator />
      <MenuItem
        variant="destructive"
        {...showToast('Removed.')}
      >
        <Icon name="trash-2" /> Remove
      </MenuItem>
    </Menu>
  )
}
