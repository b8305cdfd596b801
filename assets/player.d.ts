export * from '../web/player/main.js';
