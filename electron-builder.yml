# `npm run package` builds the app for the system that it runs on, into release/.
appId: org.periphon.app
productName: Periphon
copyright: Copyright The Periphon contributors
artifactName: ${name}-${version}-${os}-${arch}.${ext}
icon: assets/icon.png
publish: null
directories:
  output: release
  buildResources: scripts/package

# The engine's process, the worker threads and PortAudio all load from real files.
asar: false
# The sound card's addon uses N-API, so the build that `npm ci` made works in Electron too.
npmRebuild: false
files:
  - dist/main
  - dist/renderer
  - assets
  - LICENSE
  # Of naudiodon, only the addon and PortAudio beside it are loaded.
  - "!**/node_modules/{segfault-handler,nan,bindings,file-uri-to-path}"
  - "!**/node_modules/naudiodon*/{portaudio,src,scratch}"
  - "!**/node_modules/naudiodon*/build/Release/{build,obj,obj.target}"
  - "!**/*.map"
extraResources:
  # PortAudio's licence is at the top of its header.
  - { from: node_modules/naudiodon/portaudio/include/portaudio.h, to: portaudio.h }

fileAssociations:
  - ext: periphon
    name: Periphon project
    description: Periphon project
    mimeType: application/x-periphon-project
    role: Editor

linux:
  target: [AppImage, tar.gz]
  executableName: periphon
  category: AudioVideo;Audio
  synopsis: Upmix, downmix, widen, monitor and export spatial audio
  maintainer: The Periphon contributors
  # For "Open with".
  mimeTypes: [audio/x-wav, audio/flac, audio/x-aiff, audio/mpeg, audio/ogg, audio/x-opus+ogg]
# Unless it is given arguments, electron-builder puts --no-sandbox in the AppImage's desktop entry.
appImage:
  executableArgs: []

mac:
  target: [dmg]
  category: public.app-category.music
  hardenedRuntime: true
  entitlements: scripts/package/entitlements.mac.plist
  entitlementsInherit: scripts/package/entitlements.mac.plist
  extendInfo:
    NSMicrophoneUsageDescription: Periphon listens to an audio input when you choose it as a live source.
  fileAssociations:
    # For "Open with": the user's own player stays the default.
    - ext: [wav, flac, aif, aiff, mp3, ogg, opus, m4a]
      name: Audio
      role: Viewer
      rank: Alternate

# Audio is not associated on Windows, where the installer would make Periphon its default player.
win:
  target: [nsis]
nsis:
  oneClick: false
  perMachine: true
  allowToChangeInstallationDirectory: true
