export const PLUGIN_NAME = 'CoreLibraryPlugin';
