declare module 'zstd-codec' {
  interface Library {
    Simple: new () => { compress(input: Uint8Array, level: number): Uint8Array };
  }

  export const ZstdCodec: { run(ready: (library: Library) => void): void };
}
