SELECT fos_wall(name) FROM unnest(ARRAY[
    'events', 'follow_ups', 'provider_requests', 'consents', 'knowledge', 'knowledge_passages', 'knowledge_words',
    'questions', 'website_readings', 'websites', 'business_logos', 'assistant_settings', 'monthly_reports'
]) AS name;
