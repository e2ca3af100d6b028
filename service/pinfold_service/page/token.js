// The token, which is kept until the tab is closed.

const KEY = "pinfold-token";

export const token = () => sessionStorage.getItem(KEY);

export const keepToken = (value) => sessionStorage.setItem(KEY, value);

export const forgetToken = () => sessionStorage.removeItem(KEY);
