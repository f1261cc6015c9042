export { isObject } from '../validate/json';
