// Take a visitor from a released anchor to where its text now is.
function followSignpost() {
  const link = document.getElementById(location.hash.slice(1))?.querySelector(":scope.moved > a");
  if (link) location.replace(link.href);
}
addEventListener("DOMContentLoaded", followSignpost);
addEventListener("hashchange", followSignpost);
