export function download(content: Blob, name: string) {
  const anchor = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(content),
    download: name,
  });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}
