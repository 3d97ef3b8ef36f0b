SELECT fos_wall('approvals');
