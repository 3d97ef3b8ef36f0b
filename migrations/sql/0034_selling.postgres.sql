SELECT fos_wall(name) FROM unnest(ARRAY['given_plans', 'sign_ups']) AS name;
