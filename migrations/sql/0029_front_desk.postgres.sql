SELECT fos_wall(name) FROM unnest(ARRAY['leads', 'mail_bodies', 'mail_cursors', 'seen_mails']) AS name;
SELECT fos_wall('visitor_counts', 'false');
