import { defineConfig } from "vite";

export default defineConfig({
  build: {
    outDir: "../backend/hcrlab/static",
    emptyOutDir: true,
    chunkSizeWarningLimit: 2000,
    assetsInlineLimit: 0,
    rolldownOptions: { input: ["index.html", "docs.html"] },
  },
});
