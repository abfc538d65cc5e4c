// Paper is white, so print in the light theme.
(() => {
  const page = document.documentElement.dataset;
  addEventListener("beforeprint", () => {
    const theme = page.theme;
    page.theme = "light";
    addEventListener("afterprint", () => (page.theme = theme), { once: true });
  });
})();
