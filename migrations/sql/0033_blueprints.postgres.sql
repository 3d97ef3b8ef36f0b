SELECT fos_wall(name) FROM unnest(ARRAY['blueprints', 'account_blueprints', 'blueprint_moves', 'deployment_customizers']) AS name;
