mail-quota-account = Esta cuenta ya ha enviado sus { $limit } correos de hoy. Podrás enviar más a partir del { $again }, o puedes pasar tú un enlace.
mail-quota-agency = Los clientes de tu agencia ya han enviado todos sus correos de hoy. Podrás enviar más a partir del { $again }, o puedes pasar tú un enlace.
token-quota-agency = Modo guiado: los clientes de tu agencia han agotado el cupo de IA de hoy. La configuración sigue con las mismas tarjetas.
storage-quota-account = Llegó un archivo con el almacenamiento de esta cuenta lleno. Se guardará si hay espacio antes de dos días. Pide más espacio a quien te proporciona esta cuenta.
storage-quota-agency = Llegó un archivo con el almacenamiento de tu agencia lleno. Se guardará si hay espacio antes de dos días. Pide más espacio a tu agencia.
attachment-waits-for-room = { $name } no se guardó: el almacenamiento estaba lleno.
attachment-failed = No se pudo descargar { $name }.
attachment-expired =
    { $days ->
        [one] { $name } se eliminó al cabo de un día.
       *[other] { $name } se eliminó al cabo de { $days } días.
    }
attachment-missing = Este archivo ya no está en el almacenamiento. Pide a quien te proporciona esta cuenta que lo restaure.
chat-expired = Los mensajes anteriores ya no se conservan. ¿En qué puedo ayudarte?
language-unknown = Usa un código de idioma como en, es o pt-BR.
