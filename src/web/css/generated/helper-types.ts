// Written by scripts/css-helpers.js from Tailwind's design system. Do not edit.
// biome-ignore-all format: the formatter would give each of thousands of names a line

export type ColorUtility = 'accent' | 'bg' | 'borderB' | 'borderBe' | 'border' | 'borderBs' | 'borderE' | 'borderL'
  | 'borderR' | 'borderS' | 'borderT' | 'borderX' | 'borderY' | 'caret' | 'decoration' | 'divide' | 'dropShadow'
  | 'fill' | 'from' | 'insetRing' | 'insetShadow' | 'maskBFrom' | 'maskBTo' | 'maskConicFrom' | 'maskConicTo'
  | 'maskLFrom' | 'maskLTo' | 'maskLinearFrom' | 'maskLinearTo' | 'maskRFrom' | 'maskRTo' | 'maskRadialFrom'
  | 'maskRadialTo' | 'maskTFrom' | 'maskTTo' | 'maskXFrom' | 'maskXTo' | 'maskYFrom' | 'maskYTo' | 'outline'
  | 'placeholder' | 'ring' | 'ringOffset' | 'scrollbarThumb' | 'scrollbarTrack' | 'shadow' | 'stroke' | 'text'
  | 'textShadow' | 'to' | 'via'

export type Opacity = 0 | 5 | 10 | 15 | 20 | 25 | 30 | 35 | 40 | 45 | 50 | 55 | 60 | 65 | 70 | 75 | 80 | 85 | 90 | 95
  | 100

export type PaletteColor = 'Red' | 'Orange' | 'Amber' | 'Yellow' | 'Lime' | 'Green' | 'Emerald' | 'Teal' | 'Cyan'
  | 'Sky' | 'Blue' | 'Indigo' | 'Violet' | 'Purple' | 'Fuchsia' | 'Pink' | 'Rose' | 'Slate' | 'Gray' | 'Zinc'
  | 'Neutral' | 'Stone' | 'Mauve' | 'Olive' | 'Mist' | 'Taupe'
export type PaletteShade = 50 | 100 | 200 | 300 | 400 | 500 | 600 | 700 | 800 | 900 | 950

export type FlatColor = 'Black' | 'White' | 'Background' | 'Foreground' | 'Card' | 'CardForeground' | 'Popover'
  | 'PopoverForeground' | 'Primary' | 'PrimaryForeground' | 'Secondary' | 'SecondaryForeground' | 'Muted'
  | 'MutedForeground' | 'Accent' | 'AccentForeground' | 'Destructive' | 'DestructiveForeground' | 'Success'
  | 'SuccessForeground' | 'Warning' | 'WarningForeground' | 'Border' | 'Input' | 'Ring' | 'Sidebar'
  | 'SidebarForeground' | 'SidebarPrimary' | 'SidebarPrimaryForeground' | 'SidebarAccent' | 'SidebarAccentForeground'
  | 'SidebarBorder' | 'SidebarRing' | 'Current' | 'Transparent'

export type ChartColor = 'Chart'
export type ChartShade = 1 | 2 | 3 | 4 | 5

export type Keyword = 'absolute' | 'accentAuto' | 'alignBaseline' | 'alignBottom' | 'alignMiddle' | 'alignSub'
  | 'alignSuper' | 'alignTextBottom' | 'alignTextTop' | 'alignTop' | 'animateBounce' | 'animateFadeIn'
  | 'animateFadeOut' | 'animateNone' | 'animatePing' | 'animatePulse' | 'animateScaleIn' | 'animateScaleOut'
  | 'animateShake' | 'animateShimmer' | 'animateSlideInFromBottom' | 'animateSlideInFromLeft'
  | 'animateSlideInFromRight' | 'animateSlideInFromTop' | 'animateSlideOutToBottom' | 'animateSlideOutToLeft'
  | 'animateSlideOutToRight' | 'animateSlideOutToTop' | 'animateSpin' | 'antialiased' | 'appearanceAuto'
  | 'appearanceNone' | 'aspectAuto' | 'aspectSquare' | 'aspectVideo' | 'autoColsAuto' | 'autoColsFr' | 'autoColsMax'
  | 'autoColsMin' | 'autoRowsAuto' | 'autoRowsFr' | 'autoRowsMax' | 'autoRowsMin' | 'backdropBlurLg' | 'backdropBlurMd'
  | 'backdropBlurNone' | 'backdropBlurSm' | 'backdropBlurXl' | 'backdropBlurXs' | 'backfaceHidden' | 'backfaceVisible'
  | 'basisAuto' | 'basisFull' | 'basisLg' | 'basisMd' | 'basisPx' | 'basisSm' | 'basisXl' | 'basisXs' | 'bgAuto'
  | 'bgBlendColor' | 'bgBlendColorBurn' | 'bgBlendColorDodge' | 'bgBlendDarken' | 'bgBlendDifference'
  | 'bgBlendExclusion' | 'bgBlendHardLight' | 'bgBlendHue' | 'bgBlendLighten' | 'bgBlendLuminosity' | 'bgBlendMultiply'
  | 'bgBlendNormal' | 'bgBlendOverlay' | 'bgBlendSaturation' | 'bgBlendScreen' | 'bgBlendSoftLight' | 'bgBottom'
  | 'bgBottomLeft' | 'bgBottomRight' | 'bgCenter' | 'bgClipBorder' | 'bgClipContent' | 'bgClipPadding' | 'bgClipText'
  | 'bgContain' | 'bgCover' | 'bgFixed' | 'bgLeft' | 'bgLinearToB' | 'bgLinearToBl' | 'bgLinearToBr' | 'bgLinearToL'
  | 'bgLinearToR' | 'bgLinearToT' | 'bgLinearToTl' | 'bgLinearToTr' | 'bgLocal' | 'bgNoRepeat' | 'bgNone'
  | 'bgOriginBorder' | 'bgOriginContent' | 'bgOriginPadding' | 'bgRepeat' | 'bgRepeatRound' | 'bgRepeatSpace'
  | 'bgRepeatX' | 'bgRepeatY' | 'bgRight' | 'bgScroll' | 'bgTop' | 'bgTopLeft' | 'bgTopRight' | 'blockAuto'
  | 'blockDvh' | 'blockFit' | 'blockFull' | 'blockLh' | 'blockLvh' | 'blockMax' | 'blockMin' | 'blockPx'
  | 'blockScreen' | 'blockSvh' | 'blurLg' | 'blurMd' | 'blurNone' | 'blurSm' | 'blurXl' | 'blurXs' | 'borderCollapse'
  | 'borderDashed' | 'borderDotted' | 'borderDouble' | 'borderHidden' | 'borderNone' | 'borderSeparate' | 'borderSolid'
  | 'borderSpacingPx' | 'borderSpacingXPx' | 'borderSpacingYPx' | 'bottomAuto' | 'bottomFull' | 'bottomPx'
  | 'boxBorder' | 'boxContent' | 'boxDecorationClone' | 'boxDecorationSlice' | 'breakAfterAll' | 'breakAfterAuto'
  | 'breakAfterAvoid' | 'breakAfterAvoidPage' | 'breakAfterColumn' | 'breakAfterLeft' | 'breakAfterPage'
  | 'breakAfterRight' | 'breakAll' | 'breakBeforeAll' | 'breakBeforeAuto' | 'breakBeforeAvoid' | 'breakBeforeAvoidPage'
  | 'breakBeforeColumn' | 'breakBeforeLeft' | 'breakBeforePage' | 'breakBeforeRight' | 'breakInsideAuto'
  | 'breakInsideAvoid' | 'breakInsideAvoidColumn' | 'breakInsideAvoidPage' | 'breakKeep' | 'breakNormal' | 'capitalize'
  | 'captionBottom' | 'captionTop' | 'clearBoth' | 'clearEnd' | 'clearLeft' | 'clearNone' | 'clearRight' | 'clearStart'
  | 'colAuto' | 'colEndAuto' | 'colSpanFull' | 'colStartAuto' | 'collapse' | 'columnsAuto' | 'columnsLg' | 'columnsMd'
  | 'columnsSm' | 'columnsXl' | 'columnsXs' | 'containContent' | 'containInlineSize' | 'containLayout' | 'containNone'
  | 'containPaint' | 'containSize' | 'containStrict' | 'containStyle' | 'container' | 'contentAround'
  | 'contentBaseline' | 'contentBetween' | 'contentCenter' | 'contentCenterSafe' | 'contentEnd' | 'contentEndSafe'
  | 'contentEvenly' | 'contentNone' | 'contentNormal' | 'contentStart' | 'contentStretch' | 'contents' | 'cursorAlias'
  | 'cursorAllScroll' | 'cursorAuto' | 'cursorCell' | 'cursorColResize' | 'cursorContextMenu' | 'cursorCopy'
  | 'cursorCrosshair' | 'cursorDefault' | 'cursorEResize' | 'cursorEwResize' | 'cursorGrab' | 'cursorGrabbing'
  | 'cursorHelp' | 'cursorMove' | 'cursorNResize' | 'cursorNeResize' | 'cursorNeswResize' | 'cursorNoDrop'
  | 'cursorNone' | 'cursorNotAllowed' | 'cursorNsResize' | 'cursorNwResize' | 'cursorNwseResize' | 'cursorPointer'
  | 'cursorProgress' | 'cursorRowResize' | 'cursorSResize' | 'cursorSeResize' | 'cursorSwResize' | 'cursorText'
  | 'cursorVerticalText' | 'cursorWResize' | 'cursorWait' | 'cursorZoomIn' | 'cursorZoomOut' | 'decorationAuto'
  | 'decorationDashed' | 'decorationDotted' | 'decorationDouble' | 'decorationFromFont' | 'decorationSolid'
  | 'decorationWavy' | 'diagonalFractions' | 'divideDashed' | 'divideDotted' | 'divideDouble' | 'divideNone'
  | 'divideSolid' | 'divideXReverse' | 'divideYReverse' | 'dropShadowLg' | 'dropShadowMd' | 'dropShadowNone'
  | 'dropShadowSm' | 'dropShadowXl' | 'dropShadowXs' | 'durationInitial' | 'easeIn' | 'easeInOut' | 'easeInitial'
  | 'easeLinear' | 'easeOut' | 'endAuto' | 'endFull' | 'endPx' | 'fieldSizingContent' | 'fieldSizingFixed' | 'fillNone'
  | 'fixed' | 'flexAuto' | 'flexCol' | 'flexColReverse' | 'flexInitial' | 'flexNone' | 'flexNowrap' | 'flexRow'
  | 'flexRowReverse' | 'flexWrap' | 'flexWrapReverse' | 'floatEnd' | 'floatLeft' | 'floatNone' | 'floatRight'
  | 'floatStart' | 'flowRoot' | 'fontBlack' | 'fontBold' | 'fontExtrabold' | 'fontExtralight' | 'fontLight'
  | 'fontMedium' | 'fontMono' | 'fontNormal' | 'fontSans' | 'fontSemibold' | 'fontSerif' | 'fontStretchCondensed'
  | 'fontStretchExpanded' | 'fontStretchExtraCondensed' | 'fontStretchExtraExpanded' | 'fontStretchNormal'
  | 'fontStretchSemiCondensed' | 'fontStretchSemiExpanded' | 'fontStretchUltraCondensed' | 'fontStretchUltraExpanded'
  | 'fontThin' | 'forcedColorAdjustAuto' | 'forcedColorAdjustNone' | 'gapPx' | 'gapXPx' | 'gapYPx' | 'grid'
  | 'gridColsNone' | 'gridColsSubgrid' | 'gridFlowCol' | 'gridFlowColDense' | 'gridFlowDense' | 'gridFlowRow'
  | 'gridFlowRowDense' | 'gridRowsNone' | 'gridRowsSubgrid' | 'hAuto' | 'hDvh' | 'hDvw' | 'hFit' | 'hFull' | 'hLh'
  | 'hLvh' | 'hLvw' | 'hMax' | 'hMin' | 'hPx' | 'hScreen' | 'hSvh' | 'hSvw' | 'hidden' | 'hyphensAuto'
  | 'hyphensManual' | 'hyphensNone' | 'indentPx' | 'inlineAuto' | 'inlineBlock' | 'inlineDvw' | 'inlineFit'
  | 'inlineFlex' | 'inlineFull' | 'inlineGrid' | 'inlineLg' | 'inlineLvw' | 'inlineMax' | 'inlineMd' | 'inlineMin'
  | 'inlinePx' | 'inlineScreen' | 'inlineSm' | 'inlineSvw' | 'inlineTable' | 'inlineXl' | 'inlineXs' | 'insetAuto'
  | 'insetBeAuto' | 'insetBeFull' | 'insetBePx' | 'insetBsAuto' | 'insetBsFull' | 'insetBsPx' | 'insetEAuto'
  | 'insetEFull' | 'insetEPx' | 'insetFull' | 'insetPx' | 'insetSAuto' | 'insetSFull' | 'insetSPx'
  | 'insetShadowInitial' | 'insetShadowNone' | 'insetShadowSm' | 'insetShadowXs' | 'insetXAuto' | 'insetXFull'
  | 'insetXPx' | 'insetYAuto' | 'insetYFull' | 'insetYPx' | 'invisible' | 'isolate' | 'isolationAuto' | 'italic'
  | 'itemsBaseline' | 'itemsBaselineLast' | 'itemsCenter' | 'itemsCenterSafe' | 'itemsEnd' | 'itemsEndSafe'
  | 'itemsStart' | 'itemsStretch' | 'justifyAround' | 'justifyBaseline' | 'justifyBetween' | 'justifyCenter'
  | 'justifyCenterSafe' | 'justifyEnd' | 'justifyEndSafe' | 'justifyEvenly' | 'justifyItemsCenter'
  | 'justifyItemsCenterSafe' | 'justifyItemsEnd' | 'justifyItemsEndSafe' | 'justifyItemsNormal' | 'justifyItemsStart'
  | 'justifyItemsStretch' | 'justifyNormal' | 'justifySelfAuto' | 'justifySelfCenter' | 'justifySelfCenterSafe'
  | 'justifySelfEnd' | 'justifySelfEndSafe' | 'justifySelfStart' | 'justifySelfStretch' | 'justifyStart'
  | 'justifyStretch' | 'leadingLoose' | 'leadingNone' | 'leadingNormal' | 'leadingPx' | 'leadingRelaxed'
  | 'leadingSnug' | 'leadingTight' | 'leftAuto' | 'leftFull' | 'leftPx' | 'lineClampNone' | 'lineThrough'
  | 'liningNums' | 'listDecimal' | 'listDisc' | 'listImageNone' | 'listInside' | 'listItem' | 'listNone'
  | 'listOutside' | 'lowercase' | 'mAuto' | 'mPx' | 'maskAdd' | 'maskAlpha' | 'maskAuto' | 'maskBottom'
  | 'maskBottomLeft' | 'maskBottomRight' | 'maskCenter' | 'maskCircle' | 'maskClipBorder' | 'maskClipContent'
  | 'maskClipFill' | 'maskClipPadding' | 'maskClipStroke' | 'maskClipView' | 'maskContain' | 'maskCover'
  | 'maskEllipse' | 'maskExclude' | 'maskIntersect' | 'maskLeft' | 'maskLuminance' | 'maskMatch' | 'maskNoClip'
  | 'maskNoRepeat' | 'maskNone' | 'maskOriginBorder' | 'maskOriginContent' | 'maskOriginFill' | 'maskOriginPadding'
  | 'maskOriginStroke' | 'maskOriginView' | 'maskRadialAtBottom' | 'maskRadialAtBottomLeft' | 'maskRadialAtBottomRight'
  | 'maskRadialAtCenter' | 'maskRadialAtLeft' | 'maskRadialAtRight' | 'maskRadialAtTop' | 'maskRadialAtTopLeft'
  | 'maskRadialAtTopRight' | 'maskRadialClosestCorner' | 'maskRadialClosestSide' | 'maskRadialFarthestCorner'
  | 'maskRadialFarthestSide' | 'maskRepeat' | 'maskRepeatRound' | 'maskRepeatSpace' | 'maskRepeatX' | 'maskRepeatY'
  | 'maskRight' | 'maskSubtract' | 'maskTop' | 'maskTopLeft' | 'maskTopRight' | 'maskTypeAlpha' | 'maskTypeLuminance'
  | 'maxBlockDvh' | 'maxBlockFit' | 'maxBlockFull' | 'maxBlockLh' | 'maxBlockLvh' | 'maxBlockMax' | 'maxBlockMin'
  | 'maxBlockNone' | 'maxBlockPx' | 'maxBlockScreen' | 'maxBlockSvh' | 'maxHDvh' | 'maxHDvw' | 'maxHFit' | 'maxHFull'
  | 'maxHLh' | 'maxHLvh' | 'maxHLvw' | 'maxHMax' | 'maxHMin' | 'maxHNone' | 'maxHPx' | 'maxHScreen' | 'maxHSvh'
  | 'maxHSvw' | 'maxInlineDvw' | 'maxInlineFit' | 'maxInlineFull' | 'maxInlineLg' | 'maxInlineLvw' | 'maxInlineMax'
  | 'maxInlineMd' | 'maxInlineMin' | 'maxInlineNone' | 'maxInlinePx' | 'maxInlineScreen' | 'maxInlineSm'
  | 'maxInlineSvw' | 'maxInlineXl' | 'maxInlineXs' | 'maxWDvh' | 'maxWDvw' | 'maxWFit' | 'maxWFull' | 'maxWLg'
  | 'maxWLvh' | 'maxWLvw' | 'maxWMax' | 'maxWMd' | 'maxWMin' | 'maxWNone' | 'maxWProse' | 'maxWPx' | 'maxWSm'
  | 'maxWSvh' | 'maxWSvw' | 'maxWXl' | 'maxWXs' | 'mbAuto' | 'mbPx' | 'mbeAuto' | 'mbePx' | 'mbsAuto' | 'mbsPx'
  | 'meAuto' | 'mePx' | 'minBlockAuto' | 'minBlockDvh' | 'minBlockFit' | 'minBlockFull' | 'minBlockLh' | 'minBlockLvh'
  | 'minBlockMax' | 'minBlockMin' | 'minBlockPx' | 'minBlockScreen' | 'minBlockSvh' | 'minHAuto' | 'minHDvh'
  | 'minHDvw' | 'minHFit' | 'minHFull' | 'minHLh' | 'minHLvh' | 'minHLvw' | 'minHMax' | 'minHMin' | 'minHPx'
  | 'minHScreen' | 'minHSvh' | 'minHSvw' | 'minInlineAuto' | 'minInlineDvw' | 'minInlineFit' | 'minInlineFull'
  | 'minInlineLg' | 'minInlineLvw' | 'minInlineMax' | 'minInlineMd' | 'minInlineMin' | 'minInlinePx'
  | 'minInlineScreen' | 'minInlineSm' | 'minInlineSvw' | 'minInlineXl' | 'minInlineXs' | 'minWAuto' | 'minWDvh'
  | 'minWDvw' | 'minWFit' | 'minWFull' | 'minWLg' | 'minWLvh' | 'minWLvw' | 'minWMax' | 'minWMd' | 'minWMin' | 'minWPx'
  | 'minWScreen' | 'minWSm' | 'minWSvh' | 'minWSvw' | 'minWXl' | 'minWXs' | 'mixBlendColor' | 'mixBlendColorBurn'
  | 'mixBlendColorDodge' | 'mixBlendDarken' | 'mixBlendDifference' | 'mixBlendExclusion' | 'mixBlendHardLight'
  | 'mixBlendHue' | 'mixBlendLighten' | 'mixBlendLuminosity' | 'mixBlendMultiply' | 'mixBlendNormal'
  | 'mixBlendOverlay' | 'mixBlendPlusDarker' | 'mixBlendPlusLighter' | 'mixBlendSaturation' | 'mixBlendScreen'
  | 'mixBlendSoftLight' | 'mlAuto' | 'mlPx' | 'mrAuto' | 'mrPx' | 'msAuto' | 'msPx' | 'mtAuto' | 'mtPx' | 'mxAuto'
  | 'mxPx' | 'myAuto' | 'myPx' | 'noUnderline' | 'normalCase' | 'normalNums' | 'notItalic' | 'notSrOnly'
  | 'objectBottom' | 'objectBottomLeft' | 'objectBottomRight' | 'objectCenter' | 'objectContain' | 'objectCover'
  | 'objectFill' | 'objectLeft' | 'objectNone' | 'objectRight' | 'objectScaleDown' | 'objectTop' | 'objectTopLeft'
  | 'objectTopRight' | 'oldstyleNums' | 'orderFirst' | 'orderLast' | 'ordinal' | 'originBottom' | 'originBottomLeft'
  | 'originBottomRight' | 'originCenter' | 'originLeft' | 'originRight' | 'originTop' | 'originTopLeft'
  | 'originTopRight' | 'outlineDashed' | 'outlineDotted' | 'outlineDouble' | 'outlineHidden' | 'outlineNone'
  | 'outlineSolid' | 'overflowAuto' | 'overflowClip' | 'overflowHidden' | 'overflowScroll' | 'overflowVisible'
  | 'overflowXAuto' | 'overflowXClip' | 'overflowXHidden' | 'overflowXScroll' | 'overflowXVisible' | 'overflowYAuto'
  | 'overflowYClip' | 'overflowYHidden' | 'overflowYScroll' | 'overflowYVisible' | 'overline' | 'overscrollAuto'
  | 'overscrollContain' | 'overscrollNone' | 'overscrollXAuto' | 'overscrollXContain' | 'overscrollXNone'
  | 'overscrollYAuto' | 'overscrollYContain' | 'overscrollYNone' | 'pPx' | 'pbPx' | 'pbePx' | 'pbsPx' | 'pePx'
  | 'perspectiveDistant' | 'perspectiveDramatic' | 'perspectiveMidrange' | 'perspectiveNear' | 'perspectiveNone'
  | 'perspectiveNormal' | 'perspectiveOriginBottom' | 'perspectiveOriginBottomLeft' | 'perspectiveOriginBottomRight'
  | 'perspectiveOriginCenter' | 'perspectiveOriginLeft' | 'perspectiveOriginRight' | 'perspectiveOriginTop'
  | 'perspectiveOriginTopLeft' | 'perspectiveOriginTopRight' | 'plPx' | 'placeContentAround' | 'placeContentBaseline'
  | 'placeContentBetween' | 'placeContentCenter' | 'placeContentCenterSafe' | 'placeContentEnd' | 'placeContentEndSafe'
  | 'placeContentEvenly' | 'placeContentStart' | 'placeContentStretch' | 'placeItemsBaseline' | 'placeItemsCenter'
  | 'placeItemsCenterSafe' | 'placeItemsEnd' | 'placeItemsEndSafe' | 'placeItemsStart' | 'placeItemsStretch'
  | 'placeSelfAuto' | 'placeSelfCenter' | 'placeSelfCenterSafe' | 'placeSelfEnd' | 'placeSelfEndSafe'
  | 'placeSelfStart' | 'placeSelfStretch' | 'pointerEventsAuto' | 'pointerEventsNone' | 'prPx' | 'proportionalNums'
  | 'psPx' | 'ptPx' | 'pxPx' | 'pyPx' | 'relative' | 'resize' | 'resizeNone' | 'resizeX' | 'resizeY' | 'rightAuto'
  | 'rightFull' | 'rightPx' | 'ringInset' | 'rotateNone' | 'roundedBFull' | 'roundedBLg' | 'roundedBMd'
  | 'roundedBNone' | 'roundedBSm' | 'roundedBXl' | 'roundedBXs' | 'roundedBlFull' | 'roundedBlLg' | 'roundedBlMd'
  | 'roundedBlNone' | 'roundedBlSm' | 'roundedBlXl' | 'roundedBlXs' | 'roundedBrFull' | 'roundedBrLg' | 'roundedBrMd'
  | 'roundedBrNone' | 'roundedBrSm' | 'roundedBrXl' | 'roundedBrXs' | 'roundedEFull' | 'roundedELg' | 'roundedEMd'
  | 'roundedENone' | 'roundedESm' | 'roundedEXl' | 'roundedEXs' | 'roundedEeFull' | 'roundedEeLg' | 'roundedEeMd'
  | 'roundedEeNone' | 'roundedEeSm' | 'roundedEeXl' | 'roundedEeXs' | 'roundedEsFull' | 'roundedEsLg' | 'roundedEsMd'
  | 'roundedEsNone' | 'roundedEsSm' | 'roundedEsXl' | 'roundedEsXs' | 'roundedFull' | 'roundedLFull' | 'roundedLLg'
  | 'roundedLMd' | 'roundedLNone' | 'roundedLSm' | 'roundedLXl' | 'roundedLXs' | 'roundedLg' | 'roundedMd'
  | 'roundedNone' | 'roundedRFull' | 'roundedRLg' | 'roundedRMd' | 'roundedRNone' | 'roundedRSm' | 'roundedRXl'
  | 'roundedRXs' | 'roundedSFull' | 'roundedSLg' | 'roundedSMd' | 'roundedSNone' | 'roundedSSm' | 'roundedSXl'
  | 'roundedSXs' | 'roundedSeFull' | 'roundedSeLg' | 'roundedSeMd' | 'roundedSeNone' | 'roundedSeSm' | 'roundedSeXl'
  | 'roundedSeXs' | 'roundedSm' | 'roundedSsFull' | 'roundedSsLg' | 'roundedSsMd' | 'roundedSsNone' | 'roundedSsSm'
  | 'roundedSsXl' | 'roundedSsXs' | 'roundedTFull' | 'roundedTLg' | 'roundedTMd' | 'roundedTNone' | 'roundedTSm'
  | 'roundedTXl' | 'roundedTXs' | 'roundedTlFull' | 'roundedTlLg' | 'roundedTlMd' | 'roundedTlNone' | 'roundedTlSm'
  | 'roundedTlXl' | 'roundedTlXs' | 'roundedTrFull' | 'roundedTrLg' | 'roundedTrMd' | 'roundedTrNone' | 'roundedTrSm'
  | 'roundedTrXl' | 'roundedTrXs' | 'roundedXl' | 'roundedXs' | 'rowAuto' | 'rowEndAuto' | 'rowSpanFull'
  | 'rowStartAuto' | 'scaleNone' | 'schemeDark' | 'schemeLight' | 'schemeLightDark' | 'schemeNormal' | 'schemeOnlyDark'
  | 'schemeOnlyLight' | 'scrollAuto' | 'scrollMPx' | 'scrollMbPx' | 'scrollMbePx' | 'scrollMbsPx' | 'scrollMePx'
  | 'scrollMlPx' | 'scrollMrPx' | 'scrollMsPx' | 'scrollMtPx' | 'scrollMxPx' | 'scrollMyPx' | 'scrollPPx'
  | 'scrollPbPx' | 'scrollPbePx' | 'scrollPbsPx' | 'scrollPePx' | 'scrollPlPx' | 'scrollPrPx' | 'scrollPsPx'
  | 'scrollPtPx' | 'scrollPxPx' | 'scrollPyPx' | 'scrollSmooth' | 'scrollbarAuto' | 'scrollbarGutterAuto'
  | 'scrollbarGutterBoth' | 'scrollbarGutterStable' | 'scrollbarNone' | 'scrollbarThin' | 'selectAll' | 'selectAuto'
  | 'selectNone' | 'selectText' | 'selfAuto' | 'selfBaseline' | 'selfBaselineLast' | 'selfCenter' | 'selfCenterSafe'
  | 'selfEnd' | 'selfEndSafe' | 'selfStart' | 'selfStretch' | 'shadowInitial' | 'shadowInner' | 'shadowLg' | 'shadowMd'
  | 'shadowNone' | 'shadowSm' | 'shadowXl' | 'shadowXs' | 'sizeAuto' | 'sizeDvh' | 'sizeDvw' | 'sizeFit' | 'sizeFull'
  | 'sizeLvh' | 'sizeLvw' | 'sizeMax' | 'sizeMin' | 'sizePx' | 'sizeSvh' | 'sizeSvw' | 'slashedZero' | 'snapAlignNone'
  | 'snapAlways' | 'snapBoth' | 'snapCenter' | 'snapEnd' | 'snapMandatory' | 'snapNone' | 'snapNormal'
  | 'snapProximity' | 'snapStart' | 'snapX' | 'snapY' | 'spaceXPx' | 'spaceXReverse' | 'spaceYPx' | 'spaceYReverse'
  | 'srOnly' | 'stackedFractions' | 'startAuto' | 'startFull' | 'startPx' | 'static' | 'sticky' | 'strokeNone'
  | 'subpixelAntialiased' | 'table' | 'tableAuto' | 'tableCaption' | 'tableCell' | 'tableColumn' | 'tableColumnGroup'
  | 'tableFixed' | 'tableFooterGroup' | 'tableHeaderGroup' | 'tableRow' | 'tableRowGroup' | 'tabularNums'
  | 'textBalance' | 'textBase' | 'textCenter' | 'textClip' | 'textEllipsis' | 'textEnd' | 'textJustify' | 'textLeft'
  | 'textLg' | 'textNowrap' | 'textPretty' | 'textRight' | 'textShadowInitial' | 'textShadowLg' | 'textShadowMd'
  | 'textShadowNone' | 'textShadowSm' | 'textShadowXs' | 'textSm' | 'textStart' | 'textWrap' | 'textXl' | 'textXs'
  | 'topAuto' | 'topFull' | 'topPx' | 'touchAuto' | 'touchManipulation' | 'touchNone' | 'touchPanDown' | 'touchPanLeft'
  | 'touchPanRight' | 'touchPanUp' | 'touchPanX' | 'touchPanY' | 'touchPinchZoom' | 'trackingNormal' | 'trackingTight'
  | 'trackingTighter' | 'trackingWide' | 'trackingWider' | 'trackingWidest' | 'transformBorder' | 'transformContent'
  | 'transformCpu' | 'transformFill' | 'transformFlat' | 'transformGpu' | 'transformNone' | 'transformStroke'
  | 'transformView' | 'transitionAll' | 'transitionColors' | 'transitionDiscrete' | 'transitionNone'
  | 'transitionNormal' | 'transitionOpacity' | 'transitionShadow' | 'transitionTransform' | 'translateFull'
  | 'translateNone' | 'translatePx' | 'translateXFull' | 'translateXPx' | 'translateYFull' | 'translateYPx'
  | 'translateZPx' | 'truncate' | 'underline' | 'underlineOffsetAuto' | 'uppercase' | 'viaNone' | 'visible' | 'wAuto'
  | 'wDvh' | 'wDvw' | 'wFit' | 'wFull' | 'wLg' | 'wLvh' | 'wLvw' | 'wMax' | 'wMd' | 'wMin' | 'wPx' | 'wScreen' | 'wSm'
  | 'wSvh' | 'wSvw' | 'wXl' | 'wXs' | 'whitespaceBreakSpaces' | 'whitespaceNormal' | 'whitespaceNowrap'
  | 'whitespacePre' | 'whitespacePreLine' | 'whitespacePreWrap' | 'willChangeAuto' | 'willChangeContents'
  | 'willChangeScroll' | 'willChangeTransform' | 'wrapAnywhere' | 'wrapBreakWord' | 'wrapNormal' | 'zAuto'

type Arbitrary = `[${string}]` | `(${string})`

type BlurWord = '2xl' | '3xl' | 'lg' | 'md' | 'none' | 'sm' | 'xl' | 'xs'

type ScaleNumber = 0 | 50 | 75 | 90 | 95 | 100 | 105 | 110 | 125 | 150 | 200

type OpacityNumber = 0 | 5 | 10 | 15 | 20 | 25 | 30 | 35 | 40 | 45 | 50 | 55 | 60 | 65 | 70 | 75 | 80 | 85
  | 90 | 95 | 100

type HNumber = 0 | 0.5 | 1 | 1.5 | 2 | 2.5 | 3 | 3.5 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 14 | 16 | 20
  | 24 | 28 | 32 | 36 | 40 | 44 | 48 | 52 | 56 | 60 | 64 | 72 | 80 | 96

type HFraction = '1/2' | '1/3' | '1/4' | '1/5' | '1/6' | '1/12' | '2/3' | '2/4' | '2/5' | '2/6' | '2/12'
  | '3/4' | '3/5' | '3/6' | '3/12' | '4/5' | '4/6' | '4/12' | '5/6' | '5/12' | '6/12' | '7/12' | '8/12' | '9/12'
  | '10/12' | '11/12'

type BgConicNegativeNumber = -30 | -60 | -90 | -120 | -150 | -180 | -210 | -240 | -270 | -300 | -330

type BgConicNumber = 0 | 30 | 60 | 90 | 120 | 150 | 180 | 210 | 240 | 270 | 300 | 330

type BlockWord = 'auto' | 'dvh' | 'fit' | 'full' | 'lh' | 'lvh' | 'max' | 'min' | 'px' | 'screen' | 'svh'

type MNegativeNumber = -0.5 | -1 | -1.5 | -2 | -2.5 | -3 | -3.5 | -4 | -5 | -6 | -7 | -8 | -9 | -10 | -11
  | -12 | -14 | -16 | -20 | -24 | -28 | -32 | -36 | -40 | -44 | -48 | -52 | -56 | -60 | -64 | -72 | -80 | -96

type TopNegativeFraction = '-1/2' | '-1/3' | '-1/4' | '-1/5' | '-1/6' | '-1/12' | '-2/3' | '-2/4' | '-2/5'
  | '-2/6' | '-2/12' | '-3/4' | '-3/5' | '-3/6' | '-3/12' | '-4/5' | '-4/6' | '-4/12' | '-5/6' | '-5/12' | '-6/12'
  | '-7/12' | '-8/12' | '-9/12' | '-10/12' | '-11/12'

type ColEndNegativeNumber = -1 | -2 | -3 | -4 | -5 | -6 | -7 | -8 | -9 | -10 | -11 | -12 | -13

type ColEndNumber = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13

type FlexNumber = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12

type DelayNumber = 75 | 100 | 150 | 200 | 300 | 500 | 700 | 1000

type ToWord = '0%' | '5%' | '10%' | '15%' | '20%' | '25%' | '30%' | '35%' | '40%' | '45%' | '50%' | '55%'
  | '60%' | '65%' | '70%' | '75%' | '80%' | '85%' | '90%' | '95%' | '100%'

type HWord = 'auto' | 'dvh' | 'dvw' | 'fit' | 'full' | 'lh' | 'lvh' | 'lvw' | 'max' | 'min' | 'px' | 'screen'
  | 'svh' | 'svw'

type RotateNegativeNumber = -1 | -2 | -3 | -6 | -12 | -45 | -90 | -180

type OriginWord = 'bottom' | 'bottom-left' | 'bottom-right' | 'center' | 'left' | 'right' | 'top' | 'top-left'
  | 'top-right'

type WWord = '2xl' | '2xs' | '3xl' | '3xs' | '4xl' | '5xl' | '6xl' | '7xl' | 'auto' | 'dvh' | 'dvw' | 'fit'
  | 'full' | 'lg' | 'lvh' | 'lvw' | 'max' | 'md' | 'min' | 'px' | 'screen' | 'sm' | 'svh' | 'svw' | 'xl' | 'xs'

type RoundedWord = '2xl' | '3xl' | '4xl' | 'full' | 'lg' | 'md' | 'none' | 'sm' | 'xl' | 'xs'

type ScaleNegativeNumber = -50 | -75 | -90 | -95 | -100 | -105 | -110 | -125 | -150 | -200

export interface Scales {
  '@container'(value?: 'normal' | Arbitrary): string
  accent(value: 'auto' | Arbitrary): string
  align(value: 'baseline' | 'bottom' | 'middle' | 'sub' | 'super' | 'text-bottom' | 'text-top' | 'top' | Arbitrary): string
  animate(value: 'bounce' | 'fade-in' | 'fade-out' | 'none' | 'ping' | 'pulse' | 'scale-in' | 'scale-out' | 'shake' | 'shimmer' | 'slide-in-from-bottom' | 'slide-in-from-left' | 'slide-in-from-right' | 'slide-in-from-top' | 'slide-out-to-bottom' | 'slide-out-to-left' | 'slide-out-to-right' | 'slide-out-to-top' | 'spin' | Arbitrary): string
  aspect(value: 'auto' | 'square' | 'video' | Arbitrary): string
  autoCols(value: 'auto' | 'fr' | 'max' | 'min' | Arbitrary): string
  autoRows(value: 'auto' | 'fr' | 'max' | 'min' | Arbitrary): string
  backdropBlur(value?: BlurWord | Arbitrary): string
  backdropBrightness(value: ScaleNumber | Arbitrary): string
  backdropContrast(value: 0 | 50 | 75 | 100 | 125 | 150 | 200 | Arbitrary): string
  backdropFilter(value?: Arbitrary): string
  backdropGrayscale(value?: 0 | 25 | 50 | 75 | 100 | Arbitrary): string
  backdropHueRotate(value: 0 | 15 | 30 | 60 | 90 | 180 | Arbitrary): string
  backdropInvert(value?: 0 | 25 | 50 | 75 | 100 | Arbitrary): string
  backdropOpacity(value: OpacityNumber | Arbitrary): string
  backdropSaturate(value: 0 | 50 | 100 | 150 | 200 | Arbitrary): string
  backdropSepia(value?: 0 | 50 | 100 | Arbitrary): string
  basis(value: HNumber | '2xl' | '2xs' | '3xl' | '3xs' | '4xl' | '5xl' | '6xl' | '7xl' | 'auto' | 'full' | 'lg' | 'md' | 'px' | 'sm' | 'xl' | 'xs' | HFraction | Arbitrary): string
  bg(value: 'auto' | 'blend-color' | 'blend-color-burn' | 'blend-color-dodge' | 'blend-darken' | 'blend-difference' | 'blend-exclusion' | 'blend-hard-light' | 'blend-hue' | 'blend-lighten' | 'blend-luminosity' | 'blend-multiply' | 'blend-normal' | 'blend-overlay' | 'blend-saturation' | 'blend-screen' | 'blend-soft-light' | 'bottom' | 'bottom-left' | 'bottom-right' | 'center' | 'clip-border' | 'clip-content' | 'clip-padding' | 'clip-text' | 'contain' | 'cover' | 'fixed' | 'left' | 'local' | 'no-repeat' | 'none' | 'origin-border' | 'origin-content' | 'origin-padding' | 'repeat' | 'repeat-round' | 'repeat-space' | 'repeat-x' | 'repeat-y' | 'right' | 'scroll' | 'top' | 'top-left' | 'top-right' | Arbitrary): string
  bgConic(value?: BgConicNegativeNumber | BgConicNumber | Arbitrary): string
  bgLinear(value: BgConicNegativeNumber | BgConicNumber | 'to-b' | 'to-bl' | 'to-br' | 'to-l' | 'to-r' | 'to-t' | 'to-tl' | 'to-tr' | Arbitrary): string
  bgPosition(value: Arbitrary): string
  bgRadial(value?: Arbitrary): string
  bgSize(value: Arbitrary): string
  block(value?: HNumber | HFraction | BlockWord | Arbitrary): string
  blur(value?: BlurWord | Arbitrary): string
  border(value?: 0 | 2 | 4 | 8 | 'collapse' | 'dashed' | 'dotted' | 'double' | 'hidden' | 'none' | 'separate' | 'solid' | Arbitrary): string
  borderB(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderBe(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderBs(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderE(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderL(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderR(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderS(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderSpacing(value: HNumber | 'px' | Arbitrary): string
  borderSpacingX(value: HNumber | 'px' | Arbitrary): string
  borderSpacingY(value: HNumber | 'px' | Arbitrary): string
  borderT(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderX(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  borderY(value?: 0 | 2 | 4 | 8 | Arbitrary): string
  bottom(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  brightness(value: ScaleNumber | Arbitrary): string
  caret(value: Arbitrary): string
  col(value: 'auto' | Arbitrary): string
  colEnd(value: ColEndNegativeNumber | ColEndNumber | 'auto' | Arbitrary): string
  colSpan(value: FlexNumber | 'full' | Arbitrary): string
  colStart(value: ColEndNegativeNumber | ColEndNumber | 'auto' | Arbitrary): string
  columns(value: FlexNumber | '2xl' | '2xs' | '3xl' | '3xs' | '4xl' | '5xl' | '6xl' | '7xl' | 'auto' | 'lg' | 'md' | 'sm' | 'xl' | 'xs' | Arbitrary): string
  contain(value: 'content' | 'inline-size' | 'layout' | 'none' | 'paint' | 'size' | 'strict' | 'style' | Arbitrary): string
  content(value: 'around' | 'baseline' | 'between' | 'center' | 'center-safe' | 'end' | 'end-safe' | 'evenly' | 'none' | 'normal' | 'start' | 'stretch' | Arbitrary): string
  contrast(value: 0 | 50 | 75 | 100 | 125 | 150 | 200 | Arbitrary): string
  cursor(value: 'alias' | 'all-scroll' | 'auto' | 'cell' | 'col-resize' | 'context-menu' | 'copy' | 'crosshair' | 'default' | 'e-resize' | 'ew-resize' | 'grab' | 'grabbing' | 'help' | 'move' | 'n-resize' | 'ne-resize' | 'nesw-resize' | 'no-drop' | 'none' | 'not-allowed' | 'ns-resize' | 'nw-resize' | 'nwse-resize' | 'pointer' | 'progress' | 'row-resize' | 's-resize' | 'se-resize' | 'sw-resize' | 'text' | 'vertical-text' | 'w-resize' | 'wait' | 'zoom-in' | 'zoom-out' | Arbitrary): string
  decoration(value: 0 | 1 | 2 | 'auto' | 'dashed' | 'dotted' | 'double' | 'from-font' | 'solid' | 'wavy' | Arbitrary): string
  delay(value: DelayNumber | Arbitrary): string
  divide(value: 'dashed' | 'dotted' | 'double' | 'none' | 'solid' | Arbitrary): string
  divideX(value?: 0 | 2 | 4 | 8 | 'reverse' | Arbitrary): string
  divideY(value?: 0 | 2 | 4 | 8 | 'reverse' | Arbitrary): string
  dropShadow(value?: '2xl' | 'lg' | 'md' | 'none' | 'sm' | 'xl' | 'xs' | Arbitrary): string
  duration(value: DelayNumber | 'initial' | Arbitrary): string
  ease(value: 'in' | 'in-out' | 'initial' | 'linear' | 'out' | Arbitrary): string
  fill(value: 'none' | Arbitrary): string
  filter(value?: Arbitrary): string
  flex(value?: FlexNumber | HFraction | 'auto' | 'col' | 'col-reverse' | 'initial' | 'none' | 'nowrap' | 'row' | 'row-reverse' | 'wrap' | 'wrap-reverse' | Arbitrary): string
  font(value: 'black' | 'bold' | 'extrabold' | 'extralight' | 'light' | 'medium' | 'mono' | 'normal' | 'sans' | 'semibold' | 'serif' | 'thin' | Arbitrary): string
  fontFeatures(value: Arbitrary): string
  fontStretch(value: '50%' | '75%' | '90%' | '95%' | '100%' | '105%' | '110%' | '125%' | '150%' | '200%' | 'condensed' | 'expanded' | 'extra-condensed' | 'extra-expanded' | 'normal' | 'semi-condensed' | 'semi-expanded' | 'ultra-condensed' | 'ultra-expanded' | Arbitrary): string
  from(value: ToWord | Arbitrary): string
  gap(value: HNumber | 'px' | Arbitrary): string
  gapX(value: HNumber | 'px' | Arbitrary): string
  gapY(value: HNumber | 'px' | Arbitrary): string
  grayscale(value?: 0 | 25 | 50 | 75 | 100 | Arbitrary): string
  gridCols(value: FlexNumber | 'none' | 'subgrid' | Arbitrary): string
  gridRows(value: FlexNumber | 'none' | 'subgrid' | Arbitrary): string
  grow(value?: 0 | Arbitrary): string
  h(value: HNumber | HFraction | HWord | Arbitrary): string
  hueRotate(value: 0 | 15 | 30 | 60 | 90 | 180 | Arbitrary): string
  indent(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  inline(value?: HNumber | '2xl' | '2xs' | '3xl' | '3xs' | '4xl' | '5xl' | '6xl' | '7xl' | 'auto' | 'block' | 'dvw' | 'fit' | 'flex' | 'full' | 'grid' | 'lg' | 'lvw' | 'max' | 'md' | 'min' | 'px' | 'screen' | 'sm' | 'svw' | 'table' | 'xl' | 'xs' | HFraction | Arbitrary): string
  inset(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  insetBe(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  insetBs(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  insetE(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  insetRing(value?: 0 | 1 | 2 | 4 | 8 | Arbitrary): string
  insetS(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  insetShadow(value: '2xs' | 'initial' | 'none' | 'sm' | 'xs' | Arbitrary): string
  insetX(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  insetY(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  invert(value?: 0 | 25 | 50 | 75 | 100 | Arbitrary): string
  leading(value: HNumber | 'loose' | 'none' | 'normal' | 'px' | 'relaxed' | 'snug' | 'tight' | Arbitrary): string
  left(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  lineClamp(value: 1 | 2 | 3 | 4 | 5 | 6 | 'none' | Arbitrary): string
  list(value: 'decimal' | 'disc' | 'inside' | 'item' | 'none' | 'outside' | Arbitrary): string
  listImage(value: 'none' | Arbitrary): string
  m(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  mask(value: 'add' | 'alpha' | 'auto' | 'bottom' | 'bottom-left' | 'bottom-right' | 'center' | 'circle' | 'clip-border' | 'clip-content' | 'clip-fill' | 'clip-padding' | 'clip-stroke' | 'clip-view' | 'contain' | 'cover' | 'ellipse' | 'exclude' | 'intersect' | 'left' | 'luminance' | 'match' | 'no-clip' | 'no-repeat' | 'none' | 'origin-border' | 'origin-content' | 'origin-fill' | 'origin-padding' | 'origin-stroke' | 'origin-view' | 'repeat' | 'repeat-round' | 'repeat-space' | 'repeat-x' | 'repeat-y' | 'right' | 'subtract' | 'top' | 'top-left' | 'top-right' | 'type-alpha' | 'type-luminance' | Arbitrary): string
  maskBFrom(value: HNumber | ToWord | Arbitrary): string
  maskBTo(value: HNumber | ToWord | Arbitrary): string
  maskConic(value: RotateNegativeNumber | 0 | 1 | 2 | 3 | 6 | 12 | 45 | 90 | 180 | Arbitrary): string
  maskConicFrom(value: HNumber | ToWord | Arbitrary): string
  maskConicTo(value: HNumber | ToWord | Arbitrary): string
  maskLFrom(value: HNumber | ToWord | Arbitrary): string
  maskLTo(value: HNumber | ToWord | Arbitrary): string
  maskLinear(value: RotateNegativeNumber | 0 | 1 | 2 | 3 | 6 | 12 | 45 | 90 | 180 | Arbitrary): string
  maskLinearFrom(value: HNumber | ToWord | Arbitrary): string
  maskLinearTo(value: HNumber | ToWord | Arbitrary): string
  maskPosition(value: Arbitrary): string
  maskRFrom(value: HNumber | ToWord | Arbitrary): string
  maskRTo(value: HNumber | ToWord | Arbitrary): string
  maskRadial(value: 'closest-corner' | 'closest-side' | 'farthest-corner' | 'farthest-side' | Arbitrary): string
  maskRadialAt(value: OriginWord | Arbitrary): string
  maskRadialFrom(value: HNumber | ToWord | Arbitrary): string
  maskRadialTo(value: HNumber | ToWord | Arbitrary): string
  maskSize(value: Arbitrary): string
  maskTFrom(value: HNumber | ToWord | Arbitrary): string
  maskTTo(value: HNumber | ToWord | Arbitrary): string
  maskXFrom(value: HNumber | ToWord | Arbitrary): string
  maskXTo(value: HNumber | ToWord | Arbitrary): string
  maskYFrom(value: HNumber | ToWord | Arbitrary): string
  maskYTo(value: HNumber | ToWord | Arbitrary): string
  maxBlock(value: HNumber | HFraction | 'dvh' | 'fit' | 'full' | 'lh' | 'lvh' | 'max' | 'min' | 'none' | 'px' | 'screen' | 'svh' | Arbitrary): string
  maxH(value: HNumber | HFraction | 'dvh' | 'dvw' | 'fit' | 'full' | 'lh' | 'lvh' | 'lvw' | 'max' | 'min' | 'none' | 'px' | 'screen' | 'svh' | 'svw' | Arbitrary): string
  maxInline(value: HNumber | '2xl' | '2xs' | '3xl' | '3xs' | '4xl' | '5xl' | '6xl' | '7xl' | 'dvw' | 'fit' | 'full' | 'lg' | 'lvw' | 'max' | 'md' | 'min' | 'none' | 'px' | 'screen' | 'sm' | 'svw' | 'xl' | 'xs' | HFraction | Arbitrary): string
  maxW(value: HNumber | '2xl' | '2xs' | '3xl' | '3xs' | '4xl' | '5xl' | '6xl' | '7xl' | 'dvh' | 'dvw' | 'fit' | 'full' | 'lg' | 'lvh' | 'lvw' | 'max' | 'md' | 'min' | 'none' | 'prose' | 'px' | 'sm' | 'svh' | 'svw' | 'xl' | 'xs' | HFraction | Arbitrary): string
  mb(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  mbe(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  mbs(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  me(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  minBlock(value: HNumber | HFraction | BlockWord | Arbitrary): string
  minH(value: HNumber | HFraction | HWord | Arbitrary): string
  minInline(value: HNumber | '2xl' | '2xs' | '3xl' | '3xs' | '4xl' | '5xl' | '6xl' | '7xl' | 'auto' | 'dvw' | 'fit' | 'full' | 'lg' | 'lvw' | 'max' | 'md' | 'min' | 'px' | 'screen' | 'sm' | 'svw' | 'xl' | 'xs' | HFraction | Arbitrary): string
  minW(value: HNumber | WWord | HFraction | Arbitrary): string
  ml(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  mr(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  ms(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  mt(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  mx(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  my(value: MNegativeNumber | '-px' | HNumber | 'auto' | 'px' | Arbitrary): string
  object(value: 'bottom' | 'bottom-left' | 'bottom-right' | 'center' | 'contain' | 'cover' | 'fill' | 'left' | 'none' | 'right' | 'scale-down' | 'top' | 'top-left' | 'top-right' | Arbitrary): string
  opacity(value: OpacityNumber | Arbitrary): string
  order(value: -1 | -2 | -3 | -4 | -5 | -6 | -7 | -8 | -9 | -10 | -11 | -12 | FlexNumber | 'first' | 'last' | Arbitrary): string
  origin(value: OriginWord | Arbitrary): string
  outline(value?: 0 | 1 | 2 | 4 | 8 | 'dashed' | 'dotted' | 'double' | 'hidden' | 'none' | 'solid' | Arbitrary): string
  outlineOffset(value: -1 | -2 | -4 | -8 | 0 | 1 | 2 | 4 | 8 | Arbitrary): string
  p(value: HNumber | 'px' | Arbitrary): string
  pb(value: HNumber | 'px' | Arbitrary): string
  pbe(value: HNumber | 'px' | Arbitrary): string
  pbs(value: HNumber | 'px' | Arbitrary): string
  pe(value: HNumber | 'px' | Arbitrary): string
  perspective(value: 'distant' | 'dramatic' | 'midrange' | 'near' | 'none' | 'normal' | Arbitrary): string
  perspectiveOrigin(value: OriginWord | Arbitrary): string
  pl(value: HNumber | 'px' | Arbitrary): string
  pr(value: HNumber | 'px' | Arbitrary): string
  ps(value: HNumber | 'px' | Arbitrary): string
  pt(value: HNumber | 'px' | Arbitrary): string
  px(value: HNumber | 'px' | Arbitrary): string
  py(value: HNumber | 'px' | Arbitrary): string
  right(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  ring(value?: 0 | 1 | 2 | 4 | 8 | 'inset' | Arbitrary): string
  ringOffset(value: 0 | 1 | 2 | 4 | 8 | Arbitrary): string
  rotate(value: RotateNegativeNumber | 0 | 1 | 2 | 3 | 6 | 12 | 45 | 90 | 180 | 'none' | Arbitrary): string
  rotateX(value: RotateNegativeNumber | 0 | 1 | 2 | 3 | 6 | 12 | 45 | 90 | 180 | Arbitrary): string
  rotateY(value: RotateNegativeNumber | 0 | 1 | 2 | 3 | 6 | 12 | 45 | 90 | 180 | Arbitrary): string
  rotateZ(value: RotateNegativeNumber | 0 | 1 | 2 | 3 | 6 | 12 | 45 | 90 | 180 | Arbitrary): string
  rounded(value?: RoundedWord | Arbitrary): string
  roundedB(value?: RoundedWord | Arbitrary): string
  roundedBl(value?: RoundedWord | Arbitrary): string
  roundedBr(value?: RoundedWord | Arbitrary): string
  roundedE(value?: RoundedWord | Arbitrary): string
  roundedEe(value?: RoundedWord | Arbitrary): string
  roundedEs(value?: RoundedWord | Arbitrary): string
  roundedL(value?: RoundedWord | Arbitrary): string
  roundedR(value?: RoundedWord | Arbitrary): string
  roundedS(value?: RoundedWord | Arbitrary): string
  roundedSe(value?: RoundedWord | Arbitrary): string
  roundedSs(value?: RoundedWord | Arbitrary): string
  roundedT(value?: RoundedWord | Arbitrary): string
  roundedTl(value?: RoundedWord | Arbitrary): string
  roundedTr(value?: RoundedWord | Arbitrary): string
  row(value: 'auto' | Arbitrary): string
  rowEnd(value: ColEndNegativeNumber | ColEndNumber | 'auto' | Arbitrary): string
  rowSpan(value: FlexNumber | 'full' | Arbitrary): string
  rowStart(value: ColEndNegativeNumber | ColEndNumber | 'auto' | Arbitrary): string
  saturate(value: 0 | 50 | 100 | 150 | 200 | Arbitrary): string
  scale(value: ScaleNegativeNumber | ScaleNumber | '3d' | 'none' | Arbitrary): string
  scaleX(value: ScaleNegativeNumber | ScaleNumber | Arbitrary): string
  scaleY(value: ScaleNegativeNumber | ScaleNumber | Arbitrary): string
  scaleZ(value: ScaleNegativeNumber | ScaleNumber | Arbitrary): string
  scrollM(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMb(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMbe(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMbs(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMe(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMl(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMr(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMs(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMt(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMx(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollMy(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  scrollP(value: HNumber | 'px' | Arbitrary): string
  scrollPb(value: HNumber | 'px' | Arbitrary): string
  scrollPbe(value: HNumber | 'px' | Arbitrary): string
  scrollPbs(value: HNumber | 'px' | Arbitrary): string
  scrollPe(value: HNumber | 'px' | Arbitrary): string
  scrollPl(value: HNumber | 'px' | Arbitrary): string
  scrollPr(value: HNumber | 'px' | Arbitrary): string
  scrollPs(value: HNumber | 'px' | Arbitrary): string
  scrollPt(value: HNumber | 'px' | Arbitrary): string
  scrollPx(value: HNumber | 'px' | Arbitrary): string
  scrollPy(value: HNumber | 'px' | Arbitrary): string
  scrollbarThumb(value: Arbitrary): string
  scrollbarTrack(value: Arbitrary): string
  sepia(value?: 0 | 50 | 100 | Arbitrary): string
  shadow(value?: '2xl' | '2xs' | 'initial' | 'inner' | 'lg' | 'md' | 'none' | 'sm' | 'xl' | 'xs' | Arbitrary): string
  shrink(value?: 0 | Arbitrary): string
  size(value: HNumber | HFraction | 'auto' | 'dvh' | 'dvw' | 'fit' | 'full' | 'lvh' | 'lvw' | 'max' | 'min' | 'px' | 'svh' | 'svw' | Arbitrary): string
  skew(value: -1 | -2 | -3 | -6 | -12 | 0 | 1 | 2 | 3 | 6 | 12 | Arbitrary): string
  skewX(value: -1 | -2 | -3 | -6 | -12 | 0 | 1 | 2 | 3 | 6 | 12 | Arbitrary): string
  skewY(value: -1 | -2 | -3 | -6 | -12 | 0 | 1 | 2 | 3 | 6 | 12 | Arbitrary): string
  spaceX(value: MNegativeNumber | '-px' | HNumber | 'px' | 'reverse' | Arbitrary): string
  spaceY(value: MNegativeNumber | '-px' | HNumber | 'px' | 'reverse' | Arbitrary): string
  stroke(value: 0 | 1 | 2 | 3 | 'none' | Arbitrary): string
  tab(value: 2 | 4 | 8 | Arbitrary): string
  text(value: '2xl' | '3xl' | '4xl' | '5xl' | '6xl' | '7xl' | '8xl' | '9xl' | 'balance' | 'base' | 'center' | 'clip' | 'ellipsis' | 'end' | 'justify' | 'left' | 'lg' | 'nowrap' | 'pretty' | 'right' | 'sm' | 'start' | 'wrap' | 'xl' | 'xs' | Arbitrary): string
  textShadow(value: '2xs' | 'initial' | 'lg' | 'md' | 'none' | 'sm' | 'xs' | Arbitrary): string
  to(value: ToWord | Arbitrary): string
  top(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'auto' | 'full' | 'px' | Arbitrary): string
  tracking(value: '-normal' | '-tight' | '-tighter' | '-wide' | '-wider' | '-widest' | 'normal' | 'tight' | 'tighter' | 'wide' | 'wider' | 'widest' | Arbitrary): string
  transform(value?: '3d' | 'border' | 'content' | 'cpu' | 'fill' | 'flat' | 'gpu' | 'none' | 'stroke' | 'view' | Arbitrary): string
  transition(value?: 'all' | 'colors' | 'discrete' | 'none' | 'normal' | 'opacity' | 'shadow' | 'transform' | Arbitrary): string
  translate(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | '3d' | 'full' | 'none' | 'px' | HFraction | Arbitrary): string
  translateX(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'full' | 'px' | Arbitrary): string
  translateY(value: MNegativeNumber | TopNegativeFraction | '-full' | '-px' | HNumber | HFraction | 'full' | 'px' | Arbitrary): string
  translateZ(value: MNegativeNumber | '-px' | HNumber | 'px' | Arbitrary): string
  underlineOffset(value: -1 | -2 | -4 | -8 | 0 | 1 | 2 | 4 | 8 | 'auto' | Arbitrary): string
  via(value: '0%' | '5%' | '10%' | '15%' | '20%' | '25%' | '30%' | '35%' | '40%' | '45%' | '50%' | '55%' | '60%' | '65%' | '70%' | '75%' | '80%' | '85%' | '90%' | '95%' | '100%' | 'none' | Arbitrary): string
  w(value: HNumber | WWord | HFraction | Arbitrary): string
  willChange(value: 'auto' | 'contents' | 'scroll' | 'transform' | Arbitrary): string
  z(value: -10 | -20 | -30 | -40 | -50 | 0 | 10 | 20 | 30 | 40 | 50 | 'auto' | Arbitrary): string
  zoom(value: 50 | 75 | 90 | 95 | 100 | 105 | 110 | 125 | 150 | 200 | Arbitrary): string
}

export type PlainVariant = '*' | '**' | 'firstLetter' | 'firstLine' | 'marker' | 'selection' | 'file' | 'placeholder'
  | 'backdrop' | 'detailsContent' | 'before' | 'after' | 'first' | 'last' | 'only' | 'odd' | 'even' | 'firstOfType'
  | 'lastOfType' | 'onlyOfType' | 'visited' | 'target' | 'open' | 'default' | 'checked' | 'indeterminate'
  | 'placeholderShown' | 'autofill' | 'optional' | 'required' | 'valid' | 'invalid' | 'userValid' | 'userInvalid'
  | 'inRange' | 'outOfRange' | 'readOnly' | 'empty' | 'focusWithin' | 'hover' | 'focus' | 'focusVisible' | 'active'
  | 'enabled' | 'disabled' | 'inert' | 'motionSafe' | 'motionReduce' | 'contrastMore' | 'contrastLess' | 'maxSm'
  | 'maxMd' | 'maxLg' | 'maxXl' | 'max-2xl' | 'sm' | 'md' | 'lg' | 'xl' | '2xl' | 'minSm' | 'minMd' | 'minLg' | 'minXl'
  | 'min-2xl' | '@max-3xs' | '@max-2xs' | '@maxXs' | '@maxSm' | '@maxMd' | '@maxLg' | '@maxXl' | '@max-2xl'
  | '@max-3xl' | '@max-4xl' | '@max-5xl' | '@max-6xl' | '@max-7xl' | '@3xs' | '@2xs' | '@xs' | '@sm' | '@md' | '@lg'
  | '@xl' | '@2xl' | '@3xl' | '@4xl' | '@5xl' | '@6xl' | '@7xl' | '@min-3xs' | '@min-2xs' | '@minXs' | '@minSm'
  | '@minMd' | '@minLg' | '@minXl' | '@min-2xl' | '@min-3xl' | '@min-4xl' | '@min-5xl' | '@min-6xl' | '@min-7xl'
  | 'portrait' | 'landscape' | 'ltr' | 'rtl' | 'dark' | 'starting' | 'print' | 'forcedColors' | 'invertedColors'
  | 'pointerNone' | 'pointerCoarse' | 'pointerFine' | 'anyPointerNone' | 'anyPointerCoarse' | 'anyPointerFine'
  | 'noscript' | 'notDark' | 'pending' | `${'group' | 'peer' | 'has' | 'in'}${GroupInner}` | `${'not'}${NotInner}`

type GroupInner = 'First' | 'Last' | 'Only' | 'Odd' | 'Even' | 'FirstOfType' | 'LastOfType' | 'OnlyOfType'
  | 'Visited' | 'Target' | 'Open' | 'Default' | 'Checked' | 'Indeterminate' | 'PlaceholderShown' | 'Autofill'
  | 'Optional' | 'Required' | 'Valid' | 'Invalid' | 'UserValid' | 'UserInvalid' | 'InRange' | 'OutOfRange' | 'ReadOnly'
  | 'Empty' | 'FocusWithin' | 'Hover' | 'Focus' | 'FocusVisible' | 'Active' | 'Enabled' | 'Disabled' | 'Inert' | 'Ltr'
  | 'Rtl' | 'Dark' | 'Pending'

type NotInner = 'First' | 'Last' | 'Only' | 'Odd' | 'Even' | 'FirstOfType' | 'LastOfType' | 'OnlyOfType'
  | 'Visited' | 'Target' | 'Open' | 'Default' | 'Checked' | 'Indeterminate' | 'PlaceholderShown' | 'Autofill'
  | 'Optional' | 'Required' | 'Valid' | 'Invalid' | 'UserValid' | 'UserInvalid' | 'InRange' | 'OutOfRange' | 'ReadOnly'
  | 'Empty' | 'FocusWithin' | 'Hover' | 'Focus' | 'FocusVisible' | 'Active' | 'Enabled' | 'Disabled' | 'Inert'
  | 'MotionSafe' | 'MotionReduce' | 'ContrastMore' | 'ContrastLess' | 'MaxSm' | 'MaxMd' | 'MaxLg' | 'MaxXl' | 'Max-2xl'
  | 'Sm' | 'Md' | 'Lg' | 'Xl' | 'MinSm' | 'MinMd' | 'MinLg' | 'MinXl' | 'Min-2xl' | 'Portrait' | 'Landscape' | 'Ltr'
  | 'Rtl' | 'Dark' | 'Print' | 'ForcedColors' | 'InvertedColors' | 'PointerNone' | 'PointerCoarse' | 'PointerFine'
  | 'AnyPointerNone' | 'AnyPointerCoarse' | 'AnyPointerFine' | 'Noscript' | 'Pending'

export type AriaVariant = 'aria' | 'groupAria' | 'peerAria' | 'notAria' | 'hasAria' | 'inAria'

export type TextVariant = 'data' | 'supports' | 'groupData' | 'peerData' | 'notData' | 'notSupports' | 'hasData'
  | 'inData'

export type NthVariant = 'nth' | 'nthLast' | 'nthOfType' | 'nthLastOfType' | 'groupNth' | 'groupNthLast'
  | 'groupNthOfType' | 'groupNthLastOfType' | 'peerNth' | 'peerNthLast' | 'peerNthOfType' | 'peerNthLastOfType'
  | 'notNth' | 'notNthLast' | 'notNthOfType' | 'notNthLastOfType' | 'hasNth' | 'hasNthLast' | 'hasNthOfType'
  | 'hasNthLastOfType' | 'inNth' | 'inNthLast' | 'inNthOfType' | 'inNthLastOfType'

export type AriaState = 'busy' | 'checked' | 'disabled' | 'expanded' | 'hidden' | 'pressed' | 'readonly' | 'required'
  | 'selected'
