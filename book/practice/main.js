// The build joins this folder's scripts, after live/kit.js and the facts in BOOK, into one that ends with this.
const ROOT = new URL("..", document.currentScript.src), IS_SERVED = location.protocol !== "file:";
const PAGE = document.currentScript.dataset.page;

addEventListener("DOMContentLoaded", () => {
  showProgress();
  keepQuestions();
  equipCells();
});
